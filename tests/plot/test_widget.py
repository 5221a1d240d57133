"""The notebook widget: by its messages, in a browser, and in a real JupyterLab."""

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
    assert widget.instance["Ann"].densities == (4, 0) and "cannot be done" in widget._refusal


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


@pytest.mark.parametrize("shape", ["cake", "pie"])
@pytest.mark.parametrize("steps", [1, -1])
def test_an_arrow_and_its_opposite_restore_a_value_that_is_not_round(shape, steps):
    instance = Instance({"Ann": [97, 1, 31], "Ben": [5, 7, 11]}, "1/7", shape)
    widget = explore(instance)
    pieces = [portion.piece for portion in widget.allocation]
    for handle in ("density 0 1", "density 0 2", "cut 0 1", "cut 1 0"):
        settled(widget)
        before = widget._sketch
        send(widget, handle=handle, steps=steps)
        assert widget._sketch != before
        send(widget, handle=handle, steps=-steps)
    assert widget.instance == instance
    assert widget.assessment == assess(instance, pieces)


def test_undo_takes_back_one_whole_gesture_at_a_time():
    instance = Instance({"Ann": [4, 2], "Ben": [1, 1]}, "1/4")
    widget = explore(instance)
    send(widget, stop=0, rule="balanced", shape="pie")
    divided = widget.allocation
    send(widget, stop=0, rule="balanced", shape="pie")  # This changes nothing, so it is no step.
    for handle in ("density 0 1", "cut 1 0"):
        for j in range(3):
            send(widget, handle=handle, spot=[0.2 + j / 20, 0.5], continues=j > 0)
        assert settled(widget) != divided
        send(widget, undo=True)
        assert widget.allocation == divided
    send(widget, undo=True)
    assert (widget.instance, widget.allocation) == (instance, allocate(instance))
    send(widget, undo=True)
    assert "nothing to undo" in widget._refusal


def test_an_empty_piece_grows_by_either_square_and_in_either_direction():
    widget = explore(Instance({"Ann": [1, 1]}, 0))
    settled(widget)
    send(widget, handle="cut 0 0", spot=[1, 0.5])
    assert widget.assessment["Ann"].pieces == ((2, 2),)
    send(widget, handle="cut 0 1", spot=[0.9, 0.5])
    send(widget, handle="cut 0 1", spot=[0.5, 0.5], continues=True)
    assert widget.assessment["Ann"].pieces == ((1, 2),)
    send(widget, handle="cut 0 1", spot=[0.25, 0.5])
    send(widget, handle="cut 0 1", spot=[0, 0.5], continues=True)  # It stops at the other square.
    send(widget, handle="cut 0 0", spot=[0.75, 0.5])
    assert widget.assessment["Ann"].pieces == ((1, mpq(3, 2)),)


def test_a_cut_that_is_dragged_while_a_rule_works_is_judged_or_refused_aloud():
    instance = Instance({"Ann": [1, 1], "Ben": [1, 1]}, 1)
    widget = explore(instance)
    settled(widget)
    free = threading.Event()
    widget._worker.submit(free.wait, 60)
    send(widget, stop=0, rule="mms", shape="pie")
    send(widget, handle="cut 0 1", spot=[0.4, 0.2])
    refusal = widget._refusal
    send(widget, stop=0, rule="mms", shape="cake")
    send(widget, handle="cut 0 1", spot=[0.4, 0.2])
    free.set()
    assert "no cut was moved" in refusal and not widget._refusal
    assert widget.assessment == assess(instance.replace(separation=0), [(0, "0.8"), ("1.5", 2)])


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


# This stands in for a notebook. Messages wait in `outbox` until the test carries them to Python.
HOST = """async ([script, state]) => {
  const url = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
  const events = new EventTarget();
  window.outbox = [];
  window.update = (news) => {
    const changed = Object.keys(news).filter((name) => news[name] !== state[name]);
    Object.assign(state, news);
    for (const name of changed) events.dispatchEvent(new Event(`change:${name}`));
  };
  const model = {
    get: (name) => state[name],
    on: (name, listener) => events.addEventListener(name, listener),
    send: (message) => outbox.push(message),
  };
  (await import(url)).default.render({ model, el: document.querySelector("div") });
}"""


def state_of(widget):
    settled(widget)
    names = ["_controls", "_dots", "_picture", "_status", "_refusal", "_answered"]
    return {name: getattr(widget, name) for name in names}


def show(tab, widget):
    tab.set_content(f"<!doctype html><style>{widget._css}</style><div></div>")
    tab.evaluate(HOST, [widget._esm, state_of(widget)])


def deliver(tab, widget):
    for message in tab.evaluate("outbox.splice(0)"):
        send(widget, **message)
        tab.evaluate("news => update(news)", state_of(widget))


def centre(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


@pytest.mark.parametrize("width", [390, 1366])
def test_one_agent_has_dots_and_a_press_on_a_dot_takes_that_dot(tab, width):
    tab.set_viewport_size({"width": width, "height": 700})
    show(tab, explore(example("jfk").replace(shape="pie")))
    tab.get_by_label("Edit").select_option("Envoy")
    taken = tab.locator(".ec-handle.ec-density").evaluate_all("""dots => dots.map((dot) => {
      const { x, y, width, height } = dot.getBoundingClientRect();
      const press = { clientX: x + width / 2, clientY: y + height / 2, pointerId: 1 };
      dot.parentElement.dispatchEvent(new PointerEvent("pointerdown", { ...press, bubbles: true }));
      return document.activeElement.dataset.handle;
    })""")
    assert taken == [f"density 4 {segment}" for segment in range(96)]
    assert "Density of Envoy from 23:45 to 24:00: 0" in tab.locator(".ec-tip").inner_text()


def test_closed_time_has_no_dots_and_the_arrows_pass_over_it(tab):
    show(tab, explore(Instance({"Ann": [1, 2, 3, 4]}, 0, closed=[(0, 1), (2, "3.5")])))
    assert tab.locator(".ec-handle.ec-density").count() == 2
    tab.get_by_role("button", name="Undo").press("Tab")
    assert tab.locator(".ec-tip").inner_text().strip() == "Density of Ann from 1 to 2: 2"
    tab.keyboard.press("ArrowRight")
    assert tab.locator(".ec-tip").inner_text().strip() == "Density of Ann from 3 to 4: 4"


def test_a_slip_changes_nothing_and_one_undo_takes_back_a_drag(tab):
    instance = Instance({"Ann": [97, 31], "Ben": [1, 1]}, "1/4")
    widget = explore(instance)
    show(tab, widget)
    for handle in ("Density of Ann from 1 to 2", "End of the piece of Ann", "Separation"):
        control = tab.locator("input") if handle == "Separation" else tab.get_by_label(handle)
        x, y = centre(control)
        tab.mouse.move(x, y)
        tab.mouse.down()
        tab.mouse.move(x + 1, y + 1)
        assert handle == "Separation" or tab.evaluate("outbox") == []
        tab.mouse.move(x + 60, y - 20, steps=3)
        tab.mouse.up()
        deliver(tab, widget)
        assert widget.allocation != allocate(instance)
        tab.get_by_role("button", name="Undo").click()
        deliver(tab, widget)
        assert widget.allocation == allocate(instance)


def test_the_controls_go_back_after_a_refusal_and_a_silent_kernel_is_reported(tab):
    widget = explore(Instance({"Ann": [1, 1, 1]}, 0, grid=2), "balanced")
    tab.clock.install()
    show(tab, widget)
    tab.get_by_label("Shape").press("ArrowDown")
    tab.clock.fast_forward(5000)
    assert "Python does not answer" in tab.locator(".ec-status").inner_text()
    assert tab.get_by_label("Shape").input_value() == "pie"
    deliver(tab, widget)
    assert "does not divide the pie" in tab.locator(".ec-status").inner_text()
    assert tab.get_by_label("Shape").input_value() == "cake"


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
    tab.set_viewport_size({"width": 1366, "height": 700})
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

    # To JupyterLab, these keys would make the cell Markdown or raw, add one, and delete it.
    for control in [dot, widget.get_by_label("Separation"), widget.get_by_label("Edit")]:
        for key in "mrbdd":
            control.press(key)
    widget.get_by_label("Rule").press("m")
    expect(widget).to_contain_text("Rule mms on a cake with separation 0")
    tab.keyboard.press("Control+z")
    expect(widget.get_by_label("Rule")).to_have_value("balanced")
    expect(widget).to_contain_text("Rule balanced on a cake with separation 0")
    cells = "jupyterapp.shell.currentWidget.content.widgets.map((cell) => cell.model.type)"
    assert tab.evaluate(cells) == ["code", "code"]

    cut = widget.get_by_label("End of the piece of Ann")
    cut.hover()
    stage = widget.locator(".ec-stage").bounding_box()
    tab.mouse.down()
    tab.mouse.move(stage["x"] + 0.75 * stage["width"], stage["y"] + 70, steps=8)
    tab.mouse.up()
    expect(cut).to_have_attribute("aria-valuetext", "3/2")
    expect(widget).to_contain_text("These pieces are not separated")
    expect(widget.locator(".ec-tip")).to_contain_text("Piece of Ann: 0 to 3/2 Fails: separated")
    expect(widget.locator(".ec-tip")).to_be_in_viewport(ratio=0.99)
    tab.screenshot(path=tmp_path / "widget.png")

    run_cell(1)
    expect(tab.locator(".jp-Notebook")).to_contain_text(f"now 0 4 {mpq('2.4')} 3/2")

    tab.evaluate(f"{kernel}.restart()")  # This waits, since the server cannot stop in mid-restart.
    expect(widget.locator(".ec-status")).to_contain_text("Python is gone")
    expect(widget.locator(".ec-controls")).to_have_attribute("inert", "")
    expect(cut).to_be_hidden()
