#!/usr/bin/env python3
"""Has two other implementations read the files that expressgen writes.

usage: EXPRESSGEN_CORPUS=... scripts/interop.py [PATH_TO_EXPRESSGEN]
needs: pip install cadquery-ocp-novtk ifcopenshell pytest
"""
import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import ifcopenshell.validate
from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.IFSelect import IFSelect_RetDone
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer


def rewrite(program: str, file: Path, schema: Path, folder: Path) -> Path:
    """Part 21 to STEP-JSON and back."""
    json, part21 = folder / f"{file.stem}.json", folder / file.name
    for source, target in ((file, json), (json, part21)):
        subprocess.run([program, "convert", source, "-o", target, "--schema", schema], check=True, capture_output=True)
    return part21


def solids_and_volume(file: Path) -> tuple[int, float]:
    reader = STEPControl_Reader()
    if reader.ReadFile(str(file)) != IFSelect_RetDone:
        sys.exit(f"Open CASCADE cannot read {file}")
    reader.TransferRoots()
    shape, properties = reader.OneShape(), GProp_GProps()
    BRepGProp.VolumeProperties_s(shape, properties)
    explorer, solids = TopExp_Explorer(shape, TopAbs_SOLID), 0
    while explorer.More():
        solids += 1
        explorer.Next()
    return solids, properties.Mass()


def ifc_errors(file: Path) -> int:
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(str(file), logger, express_rules=True)
    return len(logger.statements)


def main(program: str = "expressgen") -> int:
    corpus = Path(os.environ["EXPRESSGEN_CORPUS"])
    cad, bim, schemas = corpus / "p21/as1-oc-214.stp", corpus / "p21/building-ifc4.ifc", corpus / "express/long-form"
    with tempfile.TemporaryDirectory() as folder:
        before = solids_and_volume(cad)
        after = solids_and_volume(rewrite(program, cad, schemas / "ap214e3.exp", Path(folder)))
        errors = ifc_errors(rewrite(program, bim, schemas / "ifc4.exp", Path(folder)))
    print(f"Open CASCADE, solids and volume: {before} before, {after} after")
    print(f"IfcOpenShell: {errors} errors")
    return int(not (before[0] == after[0] > 0 and math.isclose(before[1], after[1], rel_tol=1e-12) and errors == 0))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
