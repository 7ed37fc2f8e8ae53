"""A YAML file, with the line of every key so that errors can point at it."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from velotie.errors import ConfigError

Location = tuple[str | int, ...]

_VARIABLE = re.compile(r"\$\{(\w+)(?::-([^}]*))?\}")
_MAX_VALUES = 2_000_000  # anchors can multiply a small file without bound


@dataclass
class Document:
    path: Path
    content: Any = None
    lines: dict[Location, int] = field(default_factory=dict)

    @classmethod
    def read(cls, path: Path) -> "Document":
        document, text = cls(path), _decode(path)
        try:
            loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
            root = yaml.compose(text, loader)
            document.content = document._value(root, ()) if root else {}
        except yaml.MarkedYAMLError as error:
            line = error.problem_mark.line + 1 if error.problem_mark else 1
            near = "".join(text.splitlines()[max(line - 2, 0) : line])
            odd = (
                " Use plain spaces, not tabs or no-break ones." if {"\t", "\xa0"} & {*near} else ""
            )
            raise ConfigError(
                f"{path} line {line}: not valid YAML: {error.problem}.{odd}"
            ) from None
        except (yaml.YAMLError, RecursionError) as error:
            raise ConfigError(f"{path}: not valid YAML: {error}") from None
        return document

    def describe(self, location: Location, problem: str) -> str:
        while location and location not in self.lines:
            location = location[:-1]
        return f"{self.path} line {self.lines.get(location, 1)}: {problem}"

    def _value(self, node: yaml.Node, location: Location) -> Any:
        self.lines.setdefault(location, node.start_mark.line + 1)
        if len(self.lines) > _MAX_VALUES:
            raise ConfigError(f"{self.path}: more than {_MAX_VALUES:,} values")
        if isinstance(node, yaml.MappingNode):
            return self._mapping(node, location)
        if isinstance(node, yaml.SequenceNode):
            return [self._value(item, (*location, i)) for i, item in enumerate(node.value)]
        return self._scalar(node, location)

    def _mapping(self, node: yaml.MappingNode, location: Location) -> dict[str, Any]:
        inherited: dict[str, Any] = {}
        own: dict[str, Any] = {}
        for key_node, value_node in node.value:
            key = str(key_node.value)  # as typed: a well may be called 007 or NO
            self.lines[(*location, key)] = key_node.start_mark.line + 1
            if key in own:
                raise ConfigError(self.describe((*location, key), f"'{key}' is given twice"))
            value = self._value(value_node, (*location, key))
            if key == "<<" and isinstance(value, dict):
                inherited |= value
            else:
                own[key] = value
        return inherited | own

    def _scalar(self, node: yaml.Node, location: Location) -> Any:
        def substitute(match: re.Match[str]) -> str:
            value = os.environ.get(match[1]) or match[2]
            if value is None:
                raise ConfigError(self.describe(location, f"the variable {match[1]} is not set"))
            return value

        text, kind = str(node.value), node.tag.rpartition(":")[2]
        if kind == "null":
            return None
        # YAML 1.1 would turn the names NO, 0012 and 15:30 into False, 10 and 930.
        if kind == "bool" and text.lower() in ("true", "false"):
            return text.lower() == "true"
        if kind == "int" and re.fullmatch(r"-?(0|[1-9]\d*)", text):
            return int(text)
        if kind == "float" and re.fullmatch(r"-?\d*\.\d*([eE][-+]?\d+)?", text):
            return float(text)
        return _VARIABLE.sub(substitute, text)


def _decode(path: Path) -> str:
    try:
        raw = path.read_bytes()
        return raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except OSError as error:
        raise ConfigError(f"{path}: cannot read the field file: {error.strerror}") from None
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        raise ConfigError(f"{path} line {line}: not UTF-8 text. Save it as UTF-8.") from None
