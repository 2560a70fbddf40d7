"""Puts the top-level packages inside `fluebook` in a wheel. See fluebook/packages.py."""

import runpy

from setuptools import find_namespace_packages, setup

folders = (*runpy.run_path("fluebook/packages.py")["PACKAGES"], "templates", "static")
carried = find_namespace_packages(
    include=[pattern for folder in folders for pattern in (folder, f"{folder}.*")],
    exclude=["*__pycache__"],
)

setup(
    packages=["fluebook", *(f"fluebook._apps.{name}" for name in carried)],
    package_dir={"fluebook": "fluebook"} | {f"fluebook._apps.{each}": each for each in folders},
)
