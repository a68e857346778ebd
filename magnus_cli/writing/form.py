"""What stands around the expressions of a FORM file, so that it runs alone or is included."""

from collections.abc import Sequence

END = """.sort
* To #include this file in a program of your own, #define INCLUDED before it.
#ifndef `INCLUDED'
Print +s;
.end
#endif
"""


def comment(text: str) -> str:
    """One comment line, without anything that FORM's preprocessor would act on."""
    plain = "".join(c if c.isascii() and c.isprintable() and c not in "`\\" else "?" for c in text)
    return f"* {plain}\n"


def declarations(prefix: str = "", /, **names: Sequence[str]) -> str:
    return "".join(
        f"{prefix}{kind} {', '.join(items)};\n" for kind, items in names.items() if items
    )


def gentle_declarations(**names: Sequence[str]) -> str:
    """Declaring a name again would reset what the user has said of it. AutoDeclare does not."""
    included, alone = declarations("AutoDeclare ", **names), declarations(**names)
    # FORM sorts by the order in which names first occur, so they all occur here.
    included += (
        f"#$magnusNames = dum_({', '.join(n for items in names.values() for n in items)});\n"
    )
    return f"#ifdef `INCLUDED'\n{included}#else\n{alone}#endif\n"


def guard(expression: str) -> str:
    """Stop before an expression of the user's is lost. One of an earlier file of ours may go."""
    return f"""#if ( exists({expression}) == 1 ) && ( exists($magnus{expression}) == 0 )
#message This file would overwrite your expression {expression}. Give yours another name.
#terminate -1
#endif
#$magnus{expression} = 1;
"""


def numbered_guard(prefix: str, count: int) -> str:
    expression = f"{prefix}`MAGNUSN'"
    return f"#do MAGNUSN = 1, {count}\n{guard(expression)}#enddo\n" if count else ""


def named_zero(propagators: Sequence[str]) -> str:
    rules = "".join(f"id {name}(?a,0) = {name}(?a,`ZERO');\n" for name in propagators)
    return (
        "* A wildcard p? for a vector does not match the momentum 0 of a tadpole.\n"
        '* To have a vector in its place, #define ZERO "p0" before you #include this file.\n'
        f"#ifdef `ZERO'\n.sort\nVector `ZERO';\n{rules}#endif\n"
    )
