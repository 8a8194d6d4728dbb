"""Carries an IFC2X3 file to IFC4 with IfcOpenShell's Migrator."""

import sys

import ifcopenshell
import ifcopenshell.util.schema


def main(source: str, target: str) -> None:
    old = ifcopenshell.open(source)
    new = ifcopenshell.file(schema="IFC4")
    migrator = ifcopenshell.util.schema.Migrator()
    for instance in old:
        migrator.migrate(instance, new)
    new.write(target)


if __name__ == "__main__":
    main(*sys.argv[1:])
