"""A DWG file as an ezdxf document."""

import tempfile
from pathlib import Path

from ezdxf.document import Drawing
from ezdxf.filemanagement import readfile

from pipeline.model.findings import Finding, Refusal, error, note, warning


def open_dwg(path: Path) -> tuple[Drawing, list[Finding]]:
    import ezdwg

    with tempfile.TemporaryDirectory() as folder:
        converted = Path(folder, "converted.dxf")
        try:
            outcome = ezdwg.to_dxf(str(path), str(converted), explode_dimensions=False, include_unsupported=True)
            document = readfile(converted)
        except KeyboardInterrupt:
            raise
        except BaseException as cause:  # a panic of the compiled decoder is no Exception
            raise Refusal(error("dwg-failed", file=path.name, cause=str(cause))) from cause
        finally:
            ezdwg.clear_decode_caches()
    if outcome.skipped_entities:
        kinds = ", ".join(f"{kind} × {count}" for kind, count in sorted(outcome.skipped_by_type.items()))
        return document, [warning("dwg-skipped", kinds=kinds)]
    return document, [note("dwg-converted", count=outcome.written_entities)]
