import numpy as np
from matplotlib.figure import Figure

from emgtensor.display import style
from emgtensor.display.plots import confusion_matrix, heat_map


def test_a_heat_map_puts_each_value_at_its_electrode():
    axes = Figure().subplots()
    image = heat_map(axes, np.array([[2, -1], [0, 1]]), np.array([10.0, 11, 12]), outlined=[0])
    np.testing.assert_array_equal(image.get_array().filled(np.nan), [[12, np.nan], [10, 11]])
    assert [patch.get_center().tolist() for patch in axes.patches] == [[1, 2]]


def test_confusion_shows_shares_of_each_row_and_names_as_plain_text(tmp_path):
    figure, ((axes,),) = style.panels(1, 1)
    confusion_matrix(axes, [r"$\nosuch$", "rest"], np.array([[3, 1], [0, 2]]))
    figure.savefig(tmp_path / "figure.png")  # Mathematics would fail to parse here.
    assert [text.get_text() for text in axes.texts] == ["75.0", "25.0", "0.0", "100.0"]
