"""Running real FORM and LaTeX."""

import subprocess
from pathlib import Path


def check_compiles():
    done = subprocess.run(["pdflatex", "-interaction=nonstopmode", "page.tex"], capture_output=True)
    assert done.returncode == 0, done.stdout.decode(errors="replace")[-1500:]
    assert b"Overfull" not in done.stdout


def form(program, status=0):
    Path("run.frm").write_text(program)
    done = subprocess.run(["form", "-q", "run.frm"], capture_output=True, text=True)
    assert bool(done.returncode) == bool(status), done.stdout
    return "".join(done.stdout.split())


def including(name, after, before=""):
    return f"{before}\n#define INCLUDED\n#include {name}\n{after}\nPrint;\n.end\n"
