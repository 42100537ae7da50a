"""The dashboard's scripts and styles, and those of its libraries, as parts of one HTML file."""

import base64
import hashlib
import json
import posixpath
import re
from importlib.util import find_spec
from pathlib import Path

from tvgl.storage import bundled_folder

# dash-cytoscape ships Cytoscape only inside its React component.
_LIBRARIES = [
    ("plotly", "package_data/plotly.min.js"),
    ("dash", "deps/react@18.*.min.js"),
    ("dash", "deps/react-dom@18.*.min.js"),
    ("dash", "deps/prop-types@*.min.js"),
    ("dash_cytoscape", "dash_cytoscape.min.js"),
]
_STYLES = ("base", "controls", "plots", "explore/events", "explore/regimes", "pages/report")
_ENTRY = "pages/report.mjs"
_IMPORT = re.compile(r'(?<=from ")\.{1,2}/[^"]+')


def styles() -> str:
    folder = bundled_folder("assets") / "styles"
    return "".join((folder / f"{name}.css").read_text(encoding="utf-8") for name in _STYLES)


def scripts() -> tuple[str, str]:
    """The script elements, and a Content-Security-Policy that admits them and no request."""
    sources = [("", _library(*library)) for library in _LIBRARIES] + module_scripts(_ENTRY)
    hashes = (f"'sha256-{_base64(hashlib.sha256(code.encode()).digest())}'" for _, code in sources)
    policy = (
        f"default-src 'none'; script-src {' '.join(hashes)} data:; "
        "style-src 'unsafe-inline'; img-src data: blob:"
    )
    return "\n".join(f"<script{kind}>{code}</script>" for kind, code in sources), policy


def module_scripts(entry: str) -> list[tuple[str, str]]:
    """The attributes and the code of script elements that run a module without any request."""
    modules: dict[str, str] = {}
    _add_module(entry, modules)
    imports = json.dumps({"imports": modules})
    return [(' type="importmap"', imports), (' type="module"', f'import "{entry}";')]


def _library(package: str, pattern: str) -> str:
    """Found without importing the package, which would take seconds."""
    spec = find_spec(package)
    assert spec is not None and spec.origin is not None
    code = max(Path(spec.origin).parent.glob(pattern)).read_text(encoding="utf-8")
    # These would end the element. They occur only in strings, where an escape means the same.
    return re.sub(r"<(?=/script|!--)", r"\\x3c", code, flags=re.IGNORECASE)


def _add_module(name: str, modules: dict[str, str]) -> None:
    """A page opened from disk may import no file, so each module becomes a data address."""

    def resolved(relative: re.Match[str]) -> str:
        imported = posixpath.normpath(posixpath.join(posixpath.dirname(name), relative[0]))
        if imported not in modules:
            _add_module(imported, modules)
        return imported

    modules[name] = ""
    code = _IMPORT.sub(resolved, (bundled_folder("assets") / name).read_text(encoding="utf-8"))
    code += f"//# sourceURL={name}"  # for stack traces
    modules[name] = f"data:text/javascript;charset=utf-8;base64,{_base64(code.encode())}"


def _base64(content: bytes) -> str:
    return base64.b64encode(content).decode()
