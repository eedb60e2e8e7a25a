import numpy as np
import tifffile
from PySide6.QtTest import QTest
from seisviz_app.dialogs.import_dialog import ImportDialog

from seisviz.workspace.kinds.lineaments import LineamentMap
from seisviz.workspace.packed import Packed


def test_a_code_typed_in_the_import_dialog_reaches_maps_and_lineaments(app, tmp_path):
    app.window.menus.actions["options"].trigger()
    dialog = app.dialog(ImportDialog)
    QTest.keyClicks(dialog.form.controls["epsg"][0], "EPSG:23031")
    app.give_options(dialog.form.options())
    app.window.menus.actions["map"].trigger()
    app.give_file(tmp_path / "map.tif")
    with tifffile.TiffFile(tmp_path / "map.tif") as picture:
        assert picture.geotiff_metadata["ProjectedCSTypeGeoKey"] == 23031
    arrays = (Packed(np.array(each)) for each in ([(1.0, 1.0), (9.0, 9.0)], [2], [1.0]))
    (line,) = LineamentMap("Valleys", *arrays, None, "valley", 300, 0).lines(app.session.plan.geometry)
    assert line.epsg == 23031
