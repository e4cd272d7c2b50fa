"""Gives MkDocs the pages where the repository keeps them, and a page for each source file that they link to."""

import os
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).resolve().parents[2]
LINK = re.compile(r"(?<=\]\()(?![a-z]+:)[^)#\s]+")
LANGUAGES = {".h": "cpp", ".hxx": "cpp", ".cxx": "cpp", ".py": "python", ".cmake": "cmake", ".txt": "cmake"}


def show(source: Path) -> str:
    """A page that shows a file, or lists a folder."""
    text = "\n".join(sorted(os.listdir(source))) if source.is_dir() else source.read_text(encoding="utf-8")
    fence = "`" * 8
    return f"# {source.relative_to(ROOT)}\n\n{fence}{LANGUAGES.get(source.suffix, 'text')}\n{text}\n{fence}\n"


def on_files(files: Files, config: MkDocsConfig) -> Files:
    made: dict[Path, str | bytes] = {}
    pages = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]
    for page in pages:

        def follow(link: re.Match[str], folder: Path = page.parent) -> str:
            target = (folder / link[0]).resolve()
            # MkDocs reports what does not exist.
            if target in pages or not target.exists():
                return link[0]
            if target.suffix in (".png", ".jpg", ".svg"):
                made[target] = target.read_bytes()
                return link[0]
            shown = ROOT / "source" / f"{'/'.join(part.lstrip('.') for part in target.relative_to(ROOT).parts)}.md"
            made[shown] = show(target)
            return Path(os.path.relpath(shown, folder)).as_posix()

        made[page] = LINK.sub(follow, page.read_text(encoding="utf-8"))
    # Doxygen replaces it.
    made[ROOT / "cpp" / "index.html"] = ""
    for path, content in made.items():
        files.append(File.generated(config, path.relative_to(ROOT).as_posix(), content=content))
    return files
