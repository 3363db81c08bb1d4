"""Writes what a teacher gives to a class: lessons without solutions, ready for Binder."""

import argparse
import re
from pathlib import Path
from urllib.parse import quote

import nbformat

from coreshape import course, places
from coreshape.course import refuse
from coreshape.system import say

IGNORED = "target/\n.ipynb_checkpoints/\n__pycache__/\n"  # What trying the hand-out leaves in it.
NEEDS = re.compile(r"\*\*You need\*\*(.*?)(?:\*\*|\n\n|$)", re.DOTALL)  # In a lesson's opening.
README = """# The coreshape course

{contents}

[The manual](docs/manual.md) shows how to fit your own data, and [the glossary](docs/glossary.md)
explains the words.

## Open the lessons

On your own computer you need Python, a JDK (17 or newer) and Maven. In this folder, run
`./coreshape lab`, or on Windows `py coreshape lab`. The first start takes a few minutes.

Binder needs no installing. Once this folder is a public repository on GitHub, put its account and
name into this address:

```text
https://mybinder.org/v2/gh/ACCOUNT/REPOSITORY/HEAD?urlpath=lab/tree/notebooks/{first}
```

Binder forgets your work when you leave, or after some minutes without use. Download it first.

## Hand in

Save each notebook, and hand in its `.ipynb` file from the folder `notebooks`. You may add cells.
"""


def chosen(words: list[str]) -> list[Path]:
    """The lessons whose names start with one of the words, such as 2, 08-part-1 or a whole name."""
    known = course.notebooks()
    picked = set()
    for word in words:
        start = f"{word:0>2}-" if word.isdecimal() else Path(word).name
        named = {path for path in known if start and path.name.startswith(start)}
        if not named:
            refuse(f"There is no lesson '{word}'; choose from {', '.join(p.stem for p in known)}.")
        picked |= named
    return sorted(picked) or known


def unlinked(text: str, paths: list[Path]) -> str:
    """Leaves only the words of a link to a lesson that is not among these."""
    given = {path.name for path in paths}
    return course.LINK.sub(lambda link: link[0] if Path(link[2]).name in given else link[1], text)


def prerequisites(path: Path) -> list[str]:
    """The files of the lessons that a lesson says it needs."""
    needs = NEEDS.search(course.read(path).cells[0].source)
    return [target for _, target in course.LINK.findall(needs[1])] if needs else []


def write(folder: Path, paths: list[Path]) -> None:
    (folder / "notebooks").mkdir(parents=True)
    places.copy_project(folder)
    for page in (folder / "docs").glob("*.md"):
        page.write_text(unlinked(page.read_text("utf-8"), paths), "utf-8", newline="\n")
    contents = []
    for path in paths:
        notebook = course.read(path)
        for cell in notebook.cells:
            if cell.cell_type == "markdown":
                cell.source = unlinked(cell.source, paths)
        text = f"{nbformat.writes(notebook)}\n"
        (folder / "notebooks" / path.name).write_text(text, encoding="utf-8", newline="\n")
        contents.append(f"- [{course.title(notebook, path.stem)}](notebooks/{quote(path.name)})")
    readme = README.format(contents="\n".join(contents), first=quote(paths[0].name))
    (folder / "README.md").write_text(readme, encoding="utf-8", newline="\n")
    (folder / ".gitignore").write_text(IGNORED, encoding="utf-8", newline="\n")


def main() -> None:
    parser = argparse.ArgumentParser("coreshape handout", description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER", help="a new or empty one")
    parser.add_argument(
        "lessons", nargs="*", metavar="LESSON", help="such as 2 or 08-part-1 (default: all)"
    )
    call = parser.parse_args()
    paths = chosen(call.lessons)
    try:
        if call.folder.exists() and any(p.name != ".git" for p in call.folder.iterdir()):
            refuse(f"{call.folder} is not empty, and nothing is overwritten; name a new folder.")
        write(call.folder, paths)
    except OSError as error:
        refuse(f"{call.folder} cannot be written ({error.strerror}); name a folder of your own.")
    for path in paths:
        print(call.folder / "notebooks" / path.name)
    for path in paths:
        for name in prerequisites(path):
            if course.NOTEBOOKS / name not in paths:
                say(f"{path.name} needs {name}, which is left out; add it unless the class had it.")


if __name__ == "__main__":
    main()
