import pkgutil
from importlib import import_module

import validation
from validation import ROOT, SHARED

INTRODUCTION = """# Validation

Our results beside the papers' printed figures, measurements and reference equations.
`make validation` computes this page; it needs the reference data in `../shared`.
AAD is the mean absolute relative deviation."""

if not SHARED.is_dir():
    raise SystemExit(f"the reference data is not at {SHARED}")
names = [module.name for module in pkgutil.iter_modules(validation.__path__)]
modules = [import_module(f"validation.{name}") for name in names if not name.startswith("_")]
sections = [module.section().strip() for module in modules if hasattr(module, "section")]
page = ROOT / "docs" / "validation.md"
page.write_text("\n\n".join([INTRODUCTION, *sections]) + "\n", encoding="utf-8")
print(f"wrote {page}")
