"""The page on loopback where one drops a drawing. No path ever comes from the client."""

import io
import re
import secrets
import shutil
import zipfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

from flask import Flask, Response, abort, jsonify, request, send_file
from werkzeug.datastructures import FileStorage
from werkzeug.exceptions import HTTPException

from pipeline.app.inputs import DRAWING_SUFFIXES, TABLE_SUFFIXES
from pipeline.app.jobs import run_job
from pipeline.app.package import Result
from pipeline.app.project import PROJECT_FILE, is_rules_file, read_toml
from pipeline.app.stages import STAGES
from pipeline.catalog.rules import network_rule_names
from pipeline.documents.language import LANGUAGES, Language
from pipeline.documents.review import fill_page
from pipeline.model.findings import Refusal

MAX_UPLOAD_MB = 100
_KEPT_JOBS = 20
_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:; font-src data:; "
    "connect-src 'self'; frame-src 'self'; frame-ancestors 'self'; form-action 'none'"
)


@dataclass
class _Job:
    folder: Path
    name: str
    stage: str = "waiting"
    result: Result | None = None


def _say() -> Language:
    return Language(request.accept_languages.best_match(LANGUAGES) or "en")


def _guard() -> None:
    """Another name for this machine, or a request that another site made, gets nothing."""
    if not re.fullmatch(r"(127\.0\.0\.1|localhost)(:\d+)?", request.headers.get("Host", "")):
        abort(403)
    own = f"http://{request.headers['Host']}"
    foreign = request.headers.get("Sec-Fetch-Site") in ("cross-site", "same-site") and request.path != "/"
    if foreign or request.headers.get("Origin", own) != own:
        abort(403)


def _store(uploads: list[FileStorage], folder: Path) -> Path:
    """One drawing or table, and perhaps a project file. Of its name only plain letters are kept, as a title."""
    names = [re.split(r"[\\/]", upload.filename or "")[-1] for upload in uploads]
    suffixes = [Path(name).suffix.lower() for name in names]
    main = [at for at, suffix in enumerate(suffixes) if suffix in DRAWING_SUFFIXES + TABLE_SUFFIXES]
    if len(main) != 1 or suffixes.count(".toml") != len(uploads) - 1 or len(uploads) > 2:
        abort(400, _say()("web.one-file"))
    stem = re.sub(r"[^\w -]", "_", Path(names[main[0]]).stem)[:60].strip() or "drawing"
    path = folder / ("_" * bool(re.fullmatch(r"(?i)con|prn|aux|nul|(com|lpt)\d", stem)) + stem + suffixes[main[0]])
    for at, upload in enumerate(uploads):
        upload.save(path if at == main[0] else folder / PROJECT_FILE)
    try:
        project = read_toml(folder / PROJECT_FILE) if len(uploads) > 1 else {}
    except Refusal as refusal:
        abort(400, _say().message(refusal.findings[0]))
    has_paths = any(isinstance(table, dict) and {"prices", "catalog"} & table.keys() for table in project.values())
    if has_paths or is_rules_file(project.get("rules")):
        abort(400, _say()("web.no-paths"))
    return path


class _Jobs:
    def __init__(self, root: Path) -> None:
        self.root, self.jobs, self.worker = root, dict[str, _Job](), ThreadPoolExecutor(1)

    def find(self, key: str) -> _Job:
        return self.jobs.get(key) or abort(404)

    def finished(self, key: str) -> Result:
        return self.find(key).result or abort(404)

    def start(self) -> Response:
        for old in [key for key, job in list(self.jobs.items())[:-_KEPT_JOBS] if job.result]:
            shutil.rmtree(self.jobs.pop(old).folder, ignore_errors=True)
        if len(self.jobs) > 2 * _KEPT_JOBS:
            abort(429)
        uploads, options = (
            request.files.getlist("file"),
            {name: request.form.get(name) or None for name in ("rules", "lang", "pressure")},
        )
        if is_rules_file(options["rules"]):
            abort(400, _say()("web.no-paths"))
        key = secrets.token_hex(16)
        (folder := self.root / key).mkdir()
        try:
            path = _store(uploads, folder)
        except HTTPException:
            shutil.rmtree(folder, ignore_errors=True)
            raise
        job = self.jobs[key] = _Job(folder, path.stem)

        def work() -> None:
            job.result = run_job(
                path, folder / "package", None, None, options, lambda stage: setattr(job, "stage", stage)
            )

        self.worker.submit(work)
        return jsonify(id=key)

    def state(self, key: str) -> Response:
        job, say = self.find(key), _say()
        if job.result is None:
            done = STAGES.index(job.stage) + 1 if job.stage in STAGES else 0
            return jsonify(done=False, progress=done / (len(STAGES) + 1), message=say(f"stage.{job.stage}"))
        say = Language(job.result.data["language"])
        errors = [f["message"] for f in job.result.data["findings"] if f["severity"] == "error"]
        message = " ".join((f"{job.name}: {job.result.data['verdict']}.", *errors[:1]))
        return jsonify(done=True, progress=1, status=job.result.status, message=message)

    def file(self, key: str, name: str) -> Response:
        path = next((path for path in self.finished(key).files if path.name == name), None) or abort(404)
        return send_file(path, as_attachment=path.suffix not in (".html", ".pdf"))

    def archive(self, key: str) -> Response:
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
            for path in self.finished(key).files:
                archive.write(path, path.name)
        content.seek(0)
        return send_file(content, "application/zip", True, f"{self.find(key).name}.zip")


def create_app(root: Path, limit_mb: float = MAX_UPLOAD_MB) -> Flask:
    """`root` is an empty folder for the uploads and their packages."""
    app, jobs = Flask("gasiso", static_folder=None), _Jobs(root)
    app.config["MAX_CONTENT_LENGTH"] = limit = int(limit_mb * 2**20)
    app.before_request(_guard)
    app.add_url_rule("/jobs", view_func=jobs.start, methods=["POST"])
    app.add_url_rule("/jobs/<key>", view_func=jobs.state)
    app.add_url_rule("/jobs/<key>/files/<name>", view_func=jobs.file)
    app.add_url_rule("/jobs/<key>/package.zip", view_func=jobs.archive)

    @app.get("/")
    def page() -> str:
        say, rules = _say(), "".join(f"<option>{name}</option>" for name in network_rule_names())
        return fill_page(
            "serve",
            say,
            {"limit": str(limit), "rules": rules, "too-large": escape(say("web.too-large", limit=limit_mb))},
        )

    @app.errorhandler(HTTPException)
    def refuse(failure: HTTPException) -> tuple[Any, int]:
        message = _say()("web.too-large", limit=limit_mb) if failure.code == 413 else failure.description
        return jsonify(message=message), failure.code or 500

    @app.after_request
    def protect(response: Response) -> Response:
        response.headers.update({"X-Content-Type-Options": "nosniff", "Cache-Control": "no-store"})
        if response.mimetype == "text/html":
            response.headers["Content-Security-Policy"] = _POLICY
        return response

    return app
