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

import ifcopenshell.geom
import ifcopenshell.util.element
import ifcopenshell.util.shape
import ifcopenshell.validate
from OCP.BRepGProp import BRepGProp
from OCP.GProp import GProp_GProps
from OCP.IFSelect import IFSelect_RetDone
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_SOLID
from OCP.TopExp import TopExp_Explorer

MIGRATED = {
    "freecad-ap203-colours.stp": "ap203e2.exp",
    "freecad-ap242-bolt.stp": "ap242.exp",
    "fusion-connector.stp": "ap242.exp",
    "onshape-header.stp": "ap242.exp",
    "onshape-module.stp": "ap242.exp",
}


def rewrite(program: str, file: Path, schema: Path, folder: Path) -> Path:
    """Part 21 to STEP-JSON and back."""
    json, part21 = folder / f"{file.stem}.json", folder / file.name
    for source, target in ((file, json), (json, part21)):
        subprocess.run([program, "convert", source, "-o", target, "--schema", schema], check=True, capture_output=True)
    return part21


def example(crate: str, program: str, *arguments: Path | str) -> None:
    """Runs a program of `examples/`, which reads its schema's path from the environment."""
    manifest = Path(__file__).parent.parent / "examples" / crate / "Cargo.toml"
    command = ["cargo", "run", "--quiet", "--manifest-path", manifest, "--bin", program, "--", *arguments]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)


def migrate(program: str, file: Path, old: Path, new: Path, folder: Path) -> Path:
    """The file says which schema it has in an instance too, so that needs a plan."""
    plan, output = folder / "plan.toml", folder / f"migrated-{file.name}"
    key = '"application_protocol_definition.application_interpreted_model_schema_name"'
    plan.write_text(f"version = 1\ndrop = [{key}]\n[default]\n{key} = \"'ap242_managed_model_based_3d_engineering_mim_lf'\"\n")
    subprocess.run([program, "migrate", file, "--from", old, "--to", new, "--plan", plan, "-o", output], check=True, capture_output=True)
    return output


def volumes(file: Path) -> list[float]:
    """The volume of each solid."""
    reader = STEPControl_Reader()
    if reader.ReadFile(str(file)) != IFSelect_RetDone:
        sys.exit(f"Open CASCADE cannot read {file}")
    reader.TransferRoots()
    explorer, found = TopExp_Explorer(reader.OneShape(), TopAbs_SOLID), []
    while explorer.More():
        properties = GProp_GProps()
        BRepGProp.VolumeProperties_s(explorer.Current(), properties)
        found.append(properties.Mass())
        explorer.Next()
    return found


def wall_volume_and_properties(file: Path) -> tuple[float, dict[str, dict[str, object]]]:
    model = ifcopenshell.open(str(file))
    (wall,) = model.by_type("IfcWall")
    shape = ifcopenshell.geom.create_shape(ifcopenshell.geom.settings(), wall)
    return ifcopenshell.util.shape.get_volume(shape.geometry), ifcopenshell.util.element.get_psets(wall)


def ifc_errors(file: Path) -> int:
    logger = ifcopenshell.validate.json_logger()
    ifcopenshell.validate.validate(str(file), logger, express_rules=True)
    return len(logger.statements)


def main(program: str = "expressgen") -> int:
    corpus = Path(os.environ["EXPRESSGEN_CORPUS"])
    cad, bim, schemas = corpus / "p21/as1-oc-214.stp", corpus / "p21/building-ifc4.ifc", corpus / "express/long-form"
    os.environ.update(AP214_SCHEMA=str(schemas / "ap214e3.exp"), IFC4_SCHEMA=str(schemas / "ifc4.exp"))
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        before, after = volumes(cad), volumes(rewrite(program, cad, schemas / "ap214e3.exp", folder))
        example("faces", "faces", cad, "bolt", folder / "bolt.stp")
        (bolt,) = volumes(folder / "bolt.stp")
        example("walls", "create", folder / "wall.ifc")
        wall, properties = wall_volume_and_properties(folder / "wall.ifc")
        checks = {
            f"Open CASCADE reads the same {len(before)} solids after a round trip": before == after != [],
            f"the copied bolt has the volume of the assembly's six, {bolt:.3f}": (
                sum(math.isclose(bolt, volume, rel_tol=1e-6) for volume in before) == 6
            ),
            "IfcOpenShell finds no error after a round trip": ifc_errors(rewrite(program, bim, schemas / "ifc4.exp", folder)) == 0,
            "nor in the file that was made from nothing": ifc_errors(folder / "wall.ifc") == 0,
            "whose wall has 3 cubic metres and is external": (
                math.isclose(wall, 3) and properties["Pset_WallCommon"]["IsExternal"] is True
            ),
        }
        for name, old in MIGRATED.items():
            file = corpus / "cad" / name
            migrated = migrate(program, file, schemas / old, corpus / "express/editions/ap242e3.exp", folder)
            checks[f"{name} has the same volumes in AP242 edition 3"] = volumes(file) == volumes(migrated) != []
    for claim, holds in checks.items():
        print("ok    " if holds else "FAILED", claim)
    return int(not all(checks.values()))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
