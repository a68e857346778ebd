"""The help of the commands on diagrams: options under headings, and a line for each filter."""

import click

from magnus_cli.integrands.pipeline.options import WHAT_ONLY_DROPS

_HEADINGS = {
    "The theory and the process": ("theory", "potential", "legs", "incoming", "unstable"),
    "Which diagrams": ("vertices", "loops", "exact", "order", "only", "select", "keep_singular"),
    "What their terms are": (
        *("integrand", "basis", "convention", "off_shell", "instantaneous"),
        *("observe", "brackets", "numerators", "rules", "keep_zero", "evaluate", "angle", "region"),
    ),
    "Output": ("format_name", "output", "singular", "columns", "labels", "qgraf_style"),
    "Running": ("jobs", "scheduler", "dry_run", "help"),
}


class WithHeadings(click.Command):
    """A command whose help has its options under headings."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        lines = {option.name: option.get_help_record(ctx) for option in self.get_params(ctx)}
        for heading, names in _HEADINGS.items():
            with formatter.section(heading):
                formatter.write_dl([line for name in names if (line := lines.get(name))], 24)
            if "only" in names and self.name != "integrals":  # That has noscaleless alone.
                with formatter.section("The filters of --only"):
                    formatter.write_dl(
                        [(n, f"Drops {what}.") for n, what in WHAT_ONLY_DROPS.items()]
                    )
