"""Check and convert Chinese archive catalogue data. Only the names below are public."""

TYPE_CHECKING = False  # typing itself takes a while to import, and Ctrl-C is not yet seen to

__version__ = "0.2.0"
__all__ = [
    "Catalogue",
    "Field",
    "FileReport",
    "Finding",
    "Inspection",
    "MuluError",
    "Plan",
    "Report",
    "Table",
    "build",
    "compare",
    "convert",
    "inspect",
    "pack",
    "plan",
    "print_catalogue",
    "read",
    "tables",
    "validate",
    "verify",
    "write",
]

if TYPE_CHECKING:
    from mulu.api import (
        Catalogue,
        Field,
        FileReport,
        Finding,
        Inspection,
        MuluError,
        Plan,
        Report,
        Table,
        build,
        compare,
        convert,
        inspect,
        pack,
        plan,
        print_catalogue,
        read,
        tables,
        validate,
        verify,
        write,
    )
else:

    def __getattr__(name):
        """Loaded on first use, so that the command can see to Ctrl-C first and a worker starts with less."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from mulu import api

        return getattr(api, name)

    def __dir__():
        return [*globals(), *__all__]
