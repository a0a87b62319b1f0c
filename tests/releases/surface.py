"""What a program can rely on: names, arguments, fields, flags and JSON keys. Each release's are in its folder."""

import argparse
import inspect
import re
from dataclasses import fields, is_dataclass
from pathlib import Path

import fuzzyhub
from fuzzyhub.cli.commands import add_commands


def surface():
    public = {name: getattr(fuzzyhub, name) for name in fuzzyhub.__all__}
    commands = argparse.ArgumentParser().add_subparsers()
    add_commands(commands)
    return {
        "arguments": {name: _arguments(one) for name, one in public.items() if name != "InputError"},
        "attributes": {name: _attributes(one) for name, one in public.items() if is_dataclass(one)},
        "flags": {
            name: sorted({*re.findall(r"--[a-z][\w-]+", command.format_usage())})
            for name, command in commands.choices.items()
        },
    }


def write_inputs():
    """The files that the recorded commands read."""
    lanes = ("A,C", "B,D", "C,B", "D,A")
    rows = [f"2024-0{month},{lane},{10 + 3 * month}\n" for month in range(1, 6) for lane in lanes]
    Path("flows.csv").write_text("month,from,to,flow\n" + "".join(rows))
    Path("sites.csv").write_text("id,x,y\nA,0,0\nB,10,0\nC,60,0\nD,60,20\n")


def keys_of(value, path=""):
    """The path of every key in some JSON. Keys that are site ids are left out."""
    if isinstance(value, list):
        return {key for item in value for key in keys_of(item, path)}
    if not isinstance(value, dict):
        return set()
    named = {f"{path}/{key}": item for key, item in value.items() if key.islower()}
    return {*named, *(key for inner, item in named.items() for key in keys_of(item, inner))}


def _arguments(function):
    """Each as its name, whether it can be given by position, and its default."""
    return [
        [one.name, one.kind != one.KEYWORD_ONLY, None if one.default is one.empty else repr(one.default)]
        for one in inspect.signature(function).parameters.values()
    ]


def _attributes(record):
    return sorted(name for name in {*dir(record), *(field.name for field in fields(record))} if name[0] != "_")
