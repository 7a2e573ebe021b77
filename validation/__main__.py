from importlib import import_module

from validation import ROOT, SHARED

SECTIONS = ["excess"]
INTRODUCTION = """# Validation

Our results beside the papers' printed figures, measurements and reference equations.
`make validation` computes this page; it needs the reference data in `../shared`.
AAD is the mean absolute relative deviation."""

if not SHARED.is_dir():
    raise SystemExit(f"the reference data is not at {SHARED}")
sections = [import_module(f"validation.{name}").section().strip() for name in SECTIONS]
page = ROOT / "docs" / "validation.md"
page.write_text("\n\n".join([INTRODUCTION, *sections]) + "\n", encoding="utf-8")
print(f"wrote {page}")
