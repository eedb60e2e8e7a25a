"""Shows how a file is being read, and lets the user overrule each guess."""

import html
from pathlib import Path

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QPlainTextEdit,
    QProgressBar,
    QScrollArea,
    QTabWidget,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from seisviz.formats.options import NO_OPTIONS, OpenOptions
from seisviz.formats.preview import Preview, confirmed, preview
from seisviz.survey.errors import SeisvizError
from seisviz.survey.files import PathLike

from ..widgets.errors import in_words
from ..work.tasks import Task, run_task
from .import_form import ImportForm, in_form_words
from .import_views import HeaderTable, OutlineMap, SampleSection

TYPING_PAUSE_MS = 300
SIZE = QSize(1240, 680)
FORM_WIDTH = 420
Buttons = QDialogButtonBox.StandardButton


class ImportDialog(QDialog):
    """After it is accepted, `options` holds the user's choices and the guesses that they let stand."""

    previewed = Signal()

    def __init__(
        self, path: PathLike, options: OpenOptions = NO_OPTIONS, parent: QWidget | None = None
    ) -> None:
        super().__init__(parent)
        self.path, self.options = Path(path), options
        self.preview: Preview | None = None
        """Of the options now in the form; None while it is awaited."""
        self._task: Task | None = None
        self._open_when_ready = False
        self._pause = QTimer(self, singleShot=True, interval=TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._refresh)
        self.setWindowTitle(f"Import {self.path.name}")
        self.form = ImportForm(options)
        self.form.edited.connect(self._edited)
        self._lay_out()
        self.open_button.setDefault(True)
        self.open_button.setFocus()
        self.resize(self.screen().availableSize().boundedTo(SIZE))
        self._refresh()

    def _lay_out(self) -> None:
        self.status = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.status.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        font = self.status.font()
        font.setBold(True)
        self.status.setFont(font)
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setWidget(self.form)
        scroller.setFixedWidth(max(FORM_WIDTH, 58 * self.fontMetrics().averageCharWidth()))
        self.findings = QTextBrowser()
        self.findings.setToolTip("What was found in the file. Guesses to check come first, in bold.")
        self.progress = QProgressBar(textVisible=False, maximum=1000)
        self.progress.setToolTip("Reading the trace headers.")

        layout = QGridLayout(self)
        layout.setHorizontalSpacing(12)
        layout.addWidget(self.status, 0, 0, 1, 2)
        layout.addWidget(scroller, 1, 0)
        layout.addLayout(evidence := QVBoxLayout(), 1, 1)
        evidence.addWidget(self._tabs(), 2)
        evidence.addWidget(self.findings, 1)
        layout.addWidget(self.progress, 2, 0)
        layout.addWidget(self._buttons(), 2, 1)
        layout.setRowStretch(1, 1)
        layout.setColumnStretch(1, 1)

    def _tabs(self) -> QTabWidget:
        pictures = QWidget()
        self.outline, self.section = OutlineMap(self), SampleSection(self)
        row = QHBoxLayout(pictures)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        row.addWidget(self.outline, 1)
        row.addWidget(self.section, 1)
        self.text = QPlainTextEdit(readOnly=True, lineWrapMode=QPlainTextEdit.LineWrapMode.NoWrap)
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.text.setToolTip("The processor's notes, which often give the byte positions and the domain.")
        self.headers = HeaderTable(self)
        self.tabs = QTabWidget()
        self.tabs.addTab(pictures, "Outline and section")
        self.tabs.addTab(self.text, "Text header")
        self.tabs.addTab(self.headers, "Trace headers")
        return self.tabs

    def _buttons(self) -> QDialogButtonBox:
        buttons = QDialogButtonBox(Buttons.Open | Buttons.Cancel | Buttons.Reset)
        self.open_button, self.reset_button = buttons.button(Buttons.Open), buttons.button(Buttons.Reset)
        self.reset_button.setAutoDefault(False)
        self.open_button.setToolTip("Open the survey as shown, and remember these choices for this file.")
        self.reset_button.setToolTip("Clear every override, and let the file decide.")
        buttons.button(Buttons.Cancel).setToolTip("Leave the open survey as it is.")
        self.reset_button.clicked.connect(lambda: self.form.set_options(NO_OPTIONS))
        buttons.accepted.connect(self._open)
        buttons.rejected.connect(self.reject)
        return buttons

    def _stop(self) -> None:
        self._pause.stop()
        if self._task:
            self._task.cancel()
        self._task = None

    def _edited(self) -> None:
        self._stop()
        self.preview, self._open_when_ready = None, False
        self.open_button.setEnabled(True)
        self._pause.start()

    def _refresh(self) -> None:
        self._stop()
        try:
            options = self.form.options()
        except SeisvizError as error:
            self._failed(error)
            return
        self.status.setText("Reading the headers…")
        self.progress.setValue(0)
        self.progress.show()
        path = self.path
        self._task = run_task(
            lambda progress: preview(path, options, progress),
            self,
            on_done=lambda result: self._show(result, options),
            on_error=self._failed,
            on_progress=lambda fraction: self.progress.setValue(round(1000 * fraction)),
        )

    def _failed(self, error: Exception) -> None:
        self._conclude(Preview(problem=in_words(error)))

    def _show(self, result: Preview, options: OpenOptions) -> None:
        is_segy = result.format == "segy"
        self.form.show_found(result.found, is_segy, options)
        self.text.setPlainText(result.text)
        self.headers.show_rows(result.headers)
        for index in (1, 2):
            self.tabs.setTabVisible(index, is_segy)
        self.outline.show_preview(result)
        self.section.show_preview(result)
        if self.findings.isHidden() != (result.volume is None):
            # Until the file opens there are only headers to look at; once it does, the pictures tell most.
            self.findings.setHidden(result.volume is None)
            self.tabs.setCurrentIndex(2 if result.volume is None and is_segy else 0)
        self.findings.setHtml(_findings_table(result))
        self._conclude(result)

    def _conclude(self, result: Preview) -> None:
        self.preview, self._task = result, None
        self.progress.hide()
        self.status.setText(_headline(result).replace(str(self.path.absolute()), self.path.name))
        self.open_button.setEnabled(result.volume is not None)
        self.previewed.emit()
        if self._open_when_ready and result.volume is not None:
            self.accept()

    def _open(self) -> None:
        """What was typed a moment ago has to be tried before it is taken."""
        if self.preview is not None:
            self.accept()
            return
        self._open_when_ready = True
        if self._pause.isActive():
            self._refresh()

    def accept(self) -> None:
        volume = self.preview.volume if self.preview else None
        try:
            self.options = self.form.options() if volume is None else confirmed(volume)
        except SeisvizError as error:
            self._failed(error)
        else:
            super().accept()

    def done(self, result: int) -> None:
        self._stop()
        super().done(result)


def _headline(result: Preview) -> str:
    if result.volume is None:
        return in_form_words(result.problem)
    doubts = [finding.topic.lower() for finding in result.volume.findings if finding.doubtful]
    size = "{:,} inlines, {:,} crosslines, {:,} samples.".format(*result.volume.shape)
    return f"{size} Please check: {', '.join(doubts)}." if doubts else f"{size} Nothing is in doubt."


def _findings_table(result: Preview) -> str:
    if result.volume is None:
        return ""
    findings = result.volume.findings
    rows = [
        *(("b", each.topic, in_form_words(each.text)) for each in findings if each.doubtful),
        *(("span", label, text) for label, text in result.volume.description.summary()[:4]),
        *(("span", each.topic, in_form_words(each.text)) for each in findings if not each.doubtful),
    ]
    cells = (
        f"<tr><td style='white-space: pre; padding-right: 12px'><{tag}>{html.escape(topic)}</{tag}></td>"
        f"<td><{tag}>{html.escape(text)}</{tag}></td></tr>"
        for tag, topic, text in rows
    )
    return f"<table>{''.join(cells)}</table>"
