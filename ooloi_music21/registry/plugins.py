"""The plugin hooks, and the host that calls each plugin apart from the others."""

import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from importlib import import_module
from itertools import islice
from typing import TYPE_CHECKING, Any

import pluggy

from ..errors import OoloiError, quote, warn
from .discovery import GROUP, entry_points

if TYPE_CHECKING:
    from ..instruments.instrument import Instrument

hookimpl = pluggy.HookimplMarker(GROUP)
_hookspec = pluggy.HookspecMarker(GROUP)

# Each built-in plugin is the module named after the one hook that it answers.
_HOOKS = ("ooloi_instruments", "ooloi_tunings")
MAX_ITEMS = 100_000


class Specifications:
    """What a plugin may offer."""

    @_hookspec
    def ooloi_instruments(self) -> "Iterable[Instrument] | None":
        """Return instruments. One with the id of an earlier one replaces it."""

    @_hookspec
    def ooloi_tunings(self) -> Iterable[object] | None:
        """Return tunings. One with the id of an earlier one replaces it."""


@contextmanager
def _isolated(name: str) -> Iterator[None]:
    """Turn whatever a plugin's own code raises, sys.exit() included, into a warning."""
    try:
        yield
    except (Exception, SystemExit) as error:
        reason = str(error) if isinstance(error, OoloiError) else f"{type(error).__name__}: {error}"
        warn(f"The plugin {name!r} was skipped: {reason.rstrip('.')}. Mend or uninstall it.")


class _Host:
    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.manager = pluggy.PluginManager(GROUP)
        self.manager.add_hookspecs(Specifications)
        self.ranks: dict[str, int] = {}  # 0 built in, 1 installed, 2 registered in code
        self.searched = False
        self.results: dict[tuple[str, object], list[Any]] = {}
        self.unfinished: dict[str, list[Any]] = {}

    def add(self, plugin: object, name: str, rank: int) -> None:
        if self.manager.is_registered(plugin):
            return
        try:
            self.manager.register(plugin, name)
            if not self.manager.get_hookcallers(plugin):
                raise OoloiError(f"it has no function marked @hookimpl ({' or '.join(_HOOKS)})")
            self.manager.check_pending()
        except BaseException:
            if self.manager.is_registered(plugin):  # pluggy keeps a half-registered plugin
                self.manager.unregister(plugin)
            raise
        self.ranks[name] = rank
        self.results.clear()

    def remove(self, plugin: object) -> None:
        del self.ranks[self.manager.get_name(plugin) or ""]
        self.manager.unregister(plugin)
        self.results.clear()

    def free_name(self, name: str) -> str:
        while self.manager.has_plugin(name):
            name += "'"
        return name

    def gather(self, hook_name: str, kinds: type | tuple[type, ...]) -> list[Any]:
        # A plugin may ask for a built-in while it loads or answers, to make a variant of it;
        # it then sees what has been gathered so far.
        items = self.unfinished[hook_name] = []
        try:
            with _isolated(hook_name):
                self.add(import_module(hook_name), self.free_name(hook_name), 0)
            self.call(hook_name, kinds, items, ranks=(0,))
            if not self.searched:
                self.searched = True
                for entry in entry_points():
                    with _isolated(entry.name):
                        self.add(entry.load(), self.free_name(entry.name), 1)
            self.call(hook_name, kinds, items, ranks=(1, 2))
        finally:
            del self.unfinished[hook_name]
        return items

    def call(
        self, hook: str, kinds: type | tuple[type, ...], items: list[Any], ranks: tuple[int, ...]
    ) -> None:
        # Calling the hook as a whole would let one plugin's exception lose every result.
        answers = getattr(self.manager.hook, hook).get_hookimpls()
        for rank in ranks:
            for answer in answers:
                if self.ranks.get(answer.plugin_name) == rank:
                    with _isolated(answer.plugin_name):
                        items += _valid(answer.function(), kinds, answer.plugin_name, hook)


def _valid(result: object, kinds: type | tuple[type, ...], plugin: str, hook: str) -> list[Any]:
    if result is None:
        return []
    wanted = (kinds[0] if isinstance(kinds, tuple) else kinds).__name__
    if isinstance(result, str | bytes | Mapping) or not isinstance(result, Iterable):
        raise OoloiError(f"{hook}() returned {quote(result)}, not a list of {wanted} objects")
    items = list(islice(result, MAX_ITEMS + 1))
    if len(items) > MAX_ITEMS:
        raise OoloiError(f"{hook}() went past the limit of {MAX_ITEMS:,} items")
    if wrong := [item for item in items if not isinstance(item, kinds)]:
        warn(
            f"The plugin {plugin!r} returned {quote(wrong[0])} from {hook}(), which must give "
            f"only {wanted} objects. Items of any other kind were skipped."
        )
    return [item for item in items if isinstance(item, kinds)]


_host = _Host()


def register_plugin(plugin: object, name: str | None = None) -> None:
    """Add a module or object with ``@hookimpl`` functions. It outranks installed plugins."""
    if name is not None and not (isinstance(name, str) and name):
        raise OoloiError(f"The plugin's name is {quote(name)}. Give a string, or leave it out.")
    if isinstance(plugin, str) or plugin is None:
        raise OoloiError(f"{quote(plugin)} is not a plugin. Give the imported module or an object.")
    with _host.lock:
        if name is None:
            name = _host.free_name(str(getattr(plugin, "__name__", type(plugin).__name__)))
        elif _host.manager.get_plugin(name) not in (None, plugin):
            raise OoloiError(f"A plugin named {quote(name)} is registered. Choose another name.")
        try:
            _host.add(plugin, name, 2)
        except (OoloiError, pluggy.PluginValidationError) as error:
            raise OoloiError(f"The plugin {quote(name)} cannot be registered: {error}.") from error


def unregister_plugin(plugin: object) -> None:
    """Remove a plugin, given itself or its name. Whatever it replaced comes back."""
    with _host.lock:
        found = _host.manager.get_plugin(plugin) if isinstance(plugin, str) else plugin
        if found is None or not _host.manager.is_registered(found):
            raise OoloiError(
                f"{quote(plugin)} is not a registered plugin. Give what register_plugin was given."
            )
        _host.remove(found)


def collect(hook_name: str, kinds: type | tuple[type, ...]) -> list[Any]:
    """Return every plugin's valid items: built in, then installed, then registered in code.

    The same list comes back until the plugins change, so do not alter it.
    """
    with _host.lock:
        if hook_name in _host.unfinished:
            return list(_host.unfinished[hook_name])
        key = (hook_name, kinds)
        if key not in _host.results:
            items = _host.gather(hook_name, kinds)
            _host.results[key] = items
        return _host.results[key]
