"""A command's `--help`, without the parser's notation for types and ranges."""

from typing import Any

from typer.core import TyperCommand

# The parser's own classes are `Any` here: they move between releases of Typer.


class Command(TyperCommand):
    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        arguments = (p for p in self.params if p.param_type_name == "argument")
        return ["[OPTIONS]", *map(_in_usage, arguments)]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        for kind in ("argument", "option"):
            listed = [p for p in self.get_params(ctx) if p.param_type_name == kind]
            if listed:
                with formatter.section(f"{kind.capitalize()}s"):
                    formatter.write_dl([(_name(p), _text(p)) for p in listed])


def _in_usage(argument: Any) -> str:
    name = argument.metavar + ("..." if argument.nargs != 1 else "")
    return str(name) if argument.required else f"[{name}]"


def _name(parameter: Any) -> str:
    if parameter.param_type_name == "argument":
        return str(parameter.metavar)
    flags = ", ".join(sorted(parameter.opts, key=lambda flag: flag.startswith("--")))
    return flags if parameter.is_flag else f"{flags} {parameter.metavar}"


def _text(parameter: Any) -> str:
    text, default = str(parameter.help), parameter.default
    if parameter.required and parameter.param_type_name == "option":
        return f"{text} Required."
    if default is None or default is False:
        return text
    shown = f"{default:g}" if isinstance(default, float) else default
    return f"{text} By default {shown}."
