"""The notebook widget: by its messages, and in a real JupyterLab."""

import os
import random
import socket
import subprocess
import sys
import threading
import time

import nbformat
import pytest
from gmpy2 import mpq

from exactcake import InputError, Instance, allocate, assess, example, explore
from exactcake.plot.web.arrangements import CakeRows, PieRings


def send(widget, **message):
    widget._handle_custom_msg(message, [])


def settled(widget):
    return widget.allocation or widget.assessment


def test_the_controls_choose_the_separation_the_rule_and_the_shape():
    widget = explore(example("street-fair"))
    assert widget.allocation == allocate(example("street-fair"))
    send(widget, stop=widget._controls["separations"].index("7"), rule="balanced", shape="pie")
    wanted = example("street-fair").replace(separation=7, shape="pie")
    assert (widget.instance, widget.allocation) == (wanted, allocate(wanted, "balanced"))


def test_a_dragged_density_is_exact_and_the_pieces_follow():
    widget = explore(Instance({"Ann": [4, 2], "Ben": [1, 1]}, "1/4"))
    send(widget, handle="density 0 1", spot=CakeRows(0, 2, 2).spot(0, 1.5, 0.607))
    assert widget.instance["Ann"].densities == (4, 3)
    send(widget, handle="density 0 1", steps=-1)
    assert widget.allocation == allocate(Instance({"Ann": [4, "2.8"], "Ben": [1, 1]}, "1/4"))


def test_a_density_cannot_be_dragged_to_nothing():
    widget = explore(Instance({"Ann": [4, 0], "Ben": [1, 1]}, 0))
    settled(widget)
    send(widget, handle="density 0 0", spot=[0.5, 1])
    assert widget.instance["Ann"].densities == (4, 0) and "cannot be done" in widget._status


def test_a_dragged_cut_is_assessed():
    instance = Instance({"Ann": [1, 1], "Ben": [1, 1]}, 1)
    widget = explore(instance)
    settled(widget)
    send(widget, handle="cut 0 1", spot=[0.401, 0.2])
    assert widget.allocation is None
    assert widget.assessment == assess(instance, [(0, "0.8"), ("1.5", 2)])
    send(widget, handle="cut 0 1", spot=[-3, 0.2])
    assert widget.assessment["Ann"].pieces == ((0, 0),)


def test_a_cut_crosses_the_top_of_a_pie_and_keeps_to_the_grid():
    widget = explore(Instance({"Ann": [1] * 8}, 2, "pie", grid=1))
    start, end = widget.allocation["Ann"].piece
    send(widget, handle="cut 0 0", steps=-1)
    assert widget.assessment["Ann"].pieces == (
        ((start - 1) % 8, (start - 1) % 8 + end - start + 1),
    )


def test_a_day_that_became_a_pie_is_the_same_cake_again():
    day = Instance({"Ann": [1, 2], "Ben": [2, 1]}, 0, clock=True)
    widget = explore(day)
    send(widget, stop=0, rule="mms", shape="pie")
    assert widget.instance.span == (0, 1440)
    send(widget, stop=0, rule="mms", shape="cake")
    assert widget.instance == day


def test_where_nothing_fits_the_widget_says_so():
    widget = explore(example("street-fair"))
    send(widget, stop=len(widget._controls["separations"]) - 1, rule="mms", shape="pie")
    assert settled(widget) is None and "cannot fit" in widget._picture


def test_a_slow_rule_shows_progress_and_gives_way_to_a_newer_request():
    draw = random.Random(1)
    instance = Instance([[draw.randint(1, 99) for _ in range(200)] for _ in range(14)], 1)
    widget = explore(instance)
    reported = threading.Event()
    widget.observe(lambda change: "Working: " in change.new and reported.set(), "_status")
    stop = widget._controls["stop"]
    send(widget, stop=stop, rule="utilitarian", shape="cake")
    slow = widget._pending
    assert reported.wait(60)
    send(widget, stop=stop, rule="mms", shape="cake")
    assert widget.allocation == allocate(instance)
    assert type(slow.exception()).__name__ == "_Superseded"


@pytest.mark.parametrize("kind", [CakeRows, PieRings])
def test_a_place_gives_back_its_position_and_height(kind):
    arrangement = kind(3, 10, 4)
    for track, x, height in [(0, 3.5, 0), (2, 9, 0.4), (3, 12.5, 1)]:
        found = arrangement.locate(track, arrangement.spot(track, x, height))
        assert found == pytest.approx((x, height))


def test_refusals(monkeypatch):
    with pytest.raises(InputError, match=r"rule must be one of mms, .* not 'nash'"):
        explore(example("plateau"), "nash")
    monkeypatch.setitem(sys.modules, "anywidget", None)
    with pytest.raises(InputError, match="pip install anywidget"):
        explore(example("plateau"))


@pytest.fixture
def lab(browser, tmp_path):
    """Serve a notebook from a JupyterLab of its own, and yield its address."""
    pytest.importorskip("jupyterlab")
    cells = [
        "from exactcake import *\n"
        "w = explore(Instance({'Ann': [4, 2], '<b>$x$ $y$': [1, 1]}, '1/2'))\nw",
        "print('now', w.instance.separation, *w.instance['Ann'].densities, end=' ')\n"
        "print(w.assessment['Ann'].pieces[0].end)",
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(notebook, tmp_path / "n.ipynb")
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    options = [
        f"--port={port}",
        "--ip=127.0.0.1",
        "--no-browser",
        "--allow-root",
        "--IdentityProvider.token=test",
        "--LabApp.expose_app_in_browser=True",
        "--LabApp.news_url=None",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    folders = ["JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR", "JUPYTERLAB_WORKSPACES_DIR"]
    env = os.environ | {name: str(tmp_path / name) for name in folders}
    command = [sys.executable, "-m", "jupyterlab", *options]
    with subprocess.Popen(command, cwd=tmp_path, env=env) as server:
        try:
            while server.poll() is None and not is_listening(port):
                time.sleep(0.1)
            yield f"http://127.0.0.1:{port}/lab/tree/n.ipynb?token=test"
        finally:
            server.terminate()


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def test_in_jupyterlab(lab, tab, tmp_path):
    from playwright.sync_api import expect

    def run_cell(number):
        tab.locator(".jp-Cell .cm-content").nth(number).click()
        tab.keyboard.press("Control+Enter")

    expect.set_options(timeout=60_000)
    tab.set_default_timeout(120_000)
    tab.goto(lab)
    kernel = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
    tab.wait_for_function(f"{kernel}?.connectionStatus === 'connected'")
    run_cell(0)
    widget = tab.locator(".exactcake")
    expect(widget).to_contain_text("Rule mms on a cake with separation 1/2")
    expect(widget).to_contain_text("<b>$x$ $y$")

    widget.get_by_label("Separation").press("Home")
    widget.get_by_label("Rule").select_option("balanced")
    expect(widget).to_contain_text("Rule balanced on a cake with separation 0")

    dot = widget.get_by_label("Density of Ann from 1 to 2")
    widget.get_by_label("Density of Ann from 0 to 1").press("ArrowRight")
    for value in ("2.2", "2.4"):  # The second key needs the focus to outlive a new picture.
        tab.keyboard.press("ArrowUp")
        expect(dot).to_have_attribute("aria-valuetext", value)

    cut = widget.get_by_label("End of the piece of Ann")
    cut.hover()
    stage = widget.locator(".ec-stage").bounding_box()
    tab.mouse.down()
    tab.mouse.move(stage["x"] + 0.75 * stage["width"], stage["y"] + 70, steps=8)
    tab.mouse.up()
    expect(cut).to_have_attribute("aria-valuetext", "3/2")
    expect(widget).to_contain_text("These pieces are not separated")
    tab.screenshot(path=tmp_path / "widget.png")

    run_cell(1)
    expect(tab.locator(".jp-Notebook")).to_contain_text(f"now 0 4 {mpq('2.4')} 3/2")
