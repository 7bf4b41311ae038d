"""Writes the reference pages, unless a command, option or key lacks its description."""

import sys

from tools.reference.pages import FOLDER, all_pages


def main() -> None:
    pages = all_pages()
    undescribed = [name for page in pages.values() for name in page.undescribed]
    if undescribed:
        sys.exit("\n  ".join(["Nothing is written, since these lack a description:", *undescribed]))
    for name, page in pages.items():
        (FOLDER / name).write_text(page.text(), encoding="utf-8")
        print(f"Wrote {FOLDER / name}")


if __name__ == "__main__":
    main()
