"""The page in Chromium, against fresh solves that use no scaling and no mirror."""

import base64
import copy
import io
import re

import numpy as np
import pytest
from matplotlib.image import imread
from scipy import ndimage

from fem.materials.constants import Isotropic
from fem.plate import Plate, PlateForce, solve_plate_to
from verification.lesson.page import render
from verification.specimens import block, plate
from verification.specimens.answer import named

G = 9.80665
SPRUCE = "spruce-sitka"
TABLET = 768


def bent(material, angle, edges="SFSF", thickness=9, kilograms=2):
    at = (300 if edges == "CFFF" else 150, 100)
    options = {"angle": angle, "edges": edges, "force": kilograms * G, "at": at}
    return plate(material, thickness, (300, 200), **options).value


def corners(angle):
    """The near and the far corner of the clamped board."""
    forces = [PlateForce((300, 100), 2 * G)]
    wood = named(SPRUCE).material
    board = Plate((300, 200), wood, 9, angle=angle, edges="CFFF", forces=forces)
    return [solve_plate_to(board, (300, y)).value for y in (0, 200)]


def squeezed(x, y):
    return block("sugi", (40, 40), (x, y), bounds=False)


def assert_shows(text, *values):
    """Three digits each, and right within the promised unit of the last."""
    shown = re.findall(r"(\d+\.?\d*)(?:\xa0(?:mm|MPa)| times|$)", text)
    assert len(shown) == len(values), text
    for digits, value in zip(shown, values, strict=True):
        assert len(digits.replace(".", "").lstrip("0")) == 3
        assert abs(float(digits) - value) <= 10.0 ** -len(digits.partition(".")[2])


def press(page, selector, *keys):
    page.focus(selector)
    for key in keys:
        page.keyboard.press(key)


def pixels(page, canvas):
    """Red, green and blue, from 0 to 255."""
    address = page.eval_on_selector(canvas, "canvas => canvas.toDataURL()")
    image = imread(io.BytesIO(base64.b64decode(address.partition(",")[2])))
    return np.moveaxis(255 * image[..., :3], -1, 0)


def on_log(page, x, y):
    """The point of the screen at (x, y) mm from the pith."""
    page.locator("#log").scroll_into_view_if_needed()
    return page.eval_on_selector(
        "#log",
        """(svg, [x, y]) => {
            const point = new DOMPoint(x, -y).matrixTransform(svg.getScreenCTM());
            return {x: point.x, y: point.y};
        }""",
        [x, y],
    )


def test_boards_follow_the_keyboard(open_page, lesson_file):
    page = open_page(lesson_file)
    assert_shows(page.inner_text("#sag-a"), bent(SPRUCE, 0))

    press(page, "#angle-a", *["ArrowRight"] * 3)
    press(page, "#thickness-a", "ArrowLeft", "ArrowLeft")
    press(page, "#weight", "ArrowRight")
    press(page, "[name=material-b]:checked", "ArrowRight")
    a, b = bent(SPRUCE, 135, "SFSF", 7, 2.5), bent("PL91", 45, "SFSF", 9, 2.5)
    assert page.get_attribute("#angle-a", "aria-valuetext") == "135°"
    assert_shows(page.inner_text("#sag-a"), a)
    assert_shows(page.inner_text("#sag-b"), b)
    assert page.inner_text("#comparison").startswith("A sags")
    assert_shows(page.inner_text("#comparison"), a / b)
    assert_shows(page.text_content("#curve-rows tr:nth-child(4) td"), a)

    press(page, "[name=supports]:checked", "ArrowRight")
    press(page, "[name=material-b]:checked", "ArrowRight")
    plain = bent(Isotropic(E=3000, nu=0.3), 45, "SSSS", 9, 2.5)
    assert_shows(page.inner_text("#sag-b"), plain)
    assert page.inner_text("#warning-a") == ""

    press(page, "[name=supports]:checked", "ArrowRight")
    press(page, "#weight", "End")
    assert_shows(page.inner_text("#sag-a"), bent(SPRUCE, 135, "CFFF", 7, 5))
    assert "Too much sag" in page.inner_text("#warning-a")

    press(page, "#weight", "Home")
    press(page, "[name=both]", "Space")
    assert page.inner_text("#sag-a") == "0"
    assert page.is_hidden("#board-b")


def test_the_picture_twists_as_the_solver_says_at_one_scale(open_page, lesson_file):
    page = open_page(lesson_file)
    page.check("[name=supports][value=clamp]")
    drawn, solved = [], []
    for angle in (45, 90, 135):
        page.fill("#angle-a", str(angle))
        red, green, _ = pixels(page, "#picture-a")
        # A red line joins each corner to where it was. The near one is on the left.
        marks = ndimage.find_objects(ndimage.label((red > 150) & (green < 60))[0])
        lines = sorted((x.start, y.stop - y.start) for y, x in marks)
        drawn += [length for _, length in lines if length > 14]
        solved += corners(angle)
    scale = max(drawn) / max(solved)
    assert drawn == pytest.approx(scale * np.array(solved), abs=2)

    turn = int(page.input_value("#turn"))
    ends = [{"x": x, "y": 100} for x in (200, 140)]
    canvas = page.locator("#picture-a")
    canvas.drag_to(canvas, source_position=ends[0], target_position=ends[1])
    assert int(page.input_value("#turn")) > turn


def test_the_block_follows_mouse_finger_and_keys(open_page, lesson_file):
    page = open_page(lesson_file, TABLET)

    def assert_at(x, y):
        assert [page.input_value(f"#{axis}") for axis in "xy"] == [str(x), str(y)]
        answer = squeezed(x, y)
        assert_shows(page.inner_text("#stiffness"), answer.value)
        return answer

    page.mouse.move(**on_log(page, -30, 30))
    page.mouse.down()
    page.mouse.move(**on_log(page, 64, -27), steps=3)
    page.mouse.up()
    page.mouse.move(**on_log(page, 0, 0))
    modulus = assert_at(60, -30).value
    shortening = page.inner_text("#shortening").partition("gets")[2].partition(". ")[0]
    assert_shows(shortening, 10 * G / (40 * 10) / modulus * 40)

    screen = page.context.new_cdp_session(page)
    screen.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
    touches = [[on_log(page, *at)] for at in ((60, -30), (50, 20), (0, 140))]
    kinds = ("touchStart", "touchMove", "touchMove", "touchEnd")
    for kind, points in zip(kinds, [*touches, []], strict=True):
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    assert_at(0, 90)

    press(page, "#log", "ArrowUp", *["ArrowDown"] * 3)  # the bark stops the first
    assert_at(0, 0)
    press(page, "#y", "Home")
    press(page, "#x", "Home")  # the other slider gives way
    assert_at(-90, -30)


def test_the_stress_picture_is_mirrored_with_the_block(open_page, lesson_file):
    page = open_page(lesson_file)
    offsets = np.stack(np.meshgrid(*[np.linspace(-19, 19, 14)] * 2), axis=-1)
    for x, y in ((30, 30), (-30, 30), (30, -30)):
        page.mouse.click(**on_log(page, 3 * x, 0))
        page.mouse.click(**on_log(page, x, y))
        red, green, blue = pixels(page, "#block")
        middle = np.argwhere(red > 200).mean(axis=0)
        down, right = np.argwhere((red - blue > 140) & (green < 130)).mean(0) - middle

        solution = squeezed(x, y).solution
        centre = solution.mesh.points.min(axis=0) + 20
        hardest = solution.stress(centre + offsets)[..., 1].argmin()
        assert list(np.sign([right, -down])) == list(
            np.sign(offsets.reshape(-1, 2)[hardest])
        )


def test_questions_want_a_guess_and_answer_from_the_solver(open_page, lesson_file):
    page = open_page(lesson_file)

    def tried(name, guess):
        press(page, f"[name=guess-{name}][value={guess}]", "Space", "Tab", "Enter")
        return page.inner_text(f"#question-{name} .answer")

    page.click("#question-across button")
    assert page.inner_text("#question-across .answer") == "Choose your guess first."

    along, across = bent(SPRUCE, 0), bent(SPRUCE, 90)
    answer = tried("across", "twice")
    assert "The answer is “About 15 times as far”" in answer
    assert_shows(answer.partition("”")[2], along, across, across / along)
    assert_shows(page.inner_text("#sag-b"), across)

    press(page, "[name=question-bend]:checked", "ArrowRight")
    answer = tried("plywood", "slant")
    assert "You guessed it" in answer
    assert_shows(answer, *(bent("PL91", angle) for angle in (0, 45, 90)))

    press(page, "[name=question-bend]:checked", "ArrowRight")
    answer = tried("twist", "level")
    assert "The answer is “The near corner”" in answer
    assert_shows(answer, *corners(45))

    moduli = [squeezed(*place).value for place in ((0, 60), (60, 0), (60, 60))]
    answer = tried("softest", "slant")
    assert "You guessed it" in answer
    assert_shows(answer, *moduli)
    assert_shows(page.inner_text("#stiffness"), moduli[2])


def test_both_languages_fit_a_tablet_with_named_controls(open_page, lesson_file):
    page = open_page(lesson_file, TABLET)
    page.click("#teacher summary")
    for language, title in (("ja", "板を曲げてみよう"), ("en", "Bend a board")):
        page.check(f"[name=language][value={language}]")
        assert page.get_attribute("html", "lang") == language
        assert page.inner_text("#bend-title") == title
        assert not re.search(r"undefined|NaN|[{}]", page.text_content("main"))
        assert page.evaluate("document.documentElement.scrollWidth") <= TABLET

    tree = page.context.new_cdp_session(page).send("Accessibility.getFullAXTree")
    roles = {"slider", "radio", "radiogroup", "checkbox", "button", "application"}
    controls = [n for n in tree["nodes"] if n.get("role", {}).get("value") in roles]
    assert {node["role"]["value"] for node in controls} == roles
    assert all(node["name"]["value"] for node in controls)
    heights = page.locator("input, button, summary, a").evaluate_all(
        "all => all.map(node => (node.closest('label') ?? node).offsetHeight)"
    )
    assert min(filter(None, heights)) >= 44

    cells = page.locator("#measured-rows tr >> nth=8").locator("th, td")
    *test, model, difference = cells.all_inner_texts()
    assert test == ["PL60", "90°", "400 × 440", "0.694"]
    solved = plate("PL60", 6.25, (400, 440), angle=90, force=G).value
    assert_shows(model, solved)
    assert difference == f"{100 * (solved / 0.694 - 1):+.1f} %"


def test_a_wider_bar_shows_fewer_digits(open_page, lesson, tmp_path):
    data = copy.deepcopy(lesson.data)
    states = data["board"]["states"]
    # The page opens under 2 kg, which doubles each value and its bar.
    states["solid-ends-0"]["sag"] = (0.617, 0.01)
    states["solid-ends-45"]["sag"] = (4.9998, 1e-6)
    path = tmp_path / "rough.html"
    path.write_text(render(data), encoding="utf-8")
    page = open_page(path)
    assert [page.inner_text(f"#sag-{board}") for board in "ab"] == ["1.2", "10.0"]
