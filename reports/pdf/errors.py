class RenderError(RuntimeError):
    """Why a report cannot be drawn. The message is for the user."""


class MissingLibraries(RenderError):
    def __init__(self) -> None:
        super().__init__(
            "PDFs need Pango, which is not installed. On Debian or Ubuntu, run: sudo apt-get "
            "install libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fonts-dejavu-core. "
            "On macOS: brew install pango."
        )
