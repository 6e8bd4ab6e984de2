"""A musician's tasks, in a real browser. What is downloaded is judged."""

import json
import re
import shutil
import subprocess
import wave
import zipfile

import mido
import pytest
from playwright.sync_api import expect, sync_playwright

from ooloi_music21 import load, pitches
from tests.installed import has_audio
from tests.scores import attributes, fifths, part, score_xml, tag
from tests.support import CORPUS

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="needs Chromium")
expect.set_options(timeout=60_000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def page(browser, server):
    """The page, which must raise no error, break no policy and ask for nothing from elsewhere."""
    page, faults = browser.new_page(viewport={"width": 1400, "height": 900}), []
    page.set_default_timeout(60_000)
    page.on("pageerror", faults.append)
    page.on("dialog", faults.append)
    page.on("console", lambda said: "Policy" in said.text and faults.append(said.text))
    page.on("request", lambda asked: server.address[:-1] in asked.url or is_local(asked, faults))
    page.goto(server.address)
    yield page
    page.close()
    assert faults == []


def is_local(asked, faults):
    if not asked.url.startswith("data:"):  # the browser's own icons
        faults.append(asked.url)


def example(page, name):
    page.get_by_role("button", name=name).click()
    drawn(page, "before")


def give(page, name, content):
    page.set_input_files(
        "#file", {"name": name, "mimeType": "text/xml", "buffer": content.encode()}
    )


def drawn(page, view="after"):
    expect(page.locator(f"#{view} .state")).to_have_text(re.compile(r"^\d+ pages?$"))
    page.wait_for_function(f"() => document.querySelector('#{view} img').naturalWidth > 0")


def download(page, result, folder):
    page.get_by_label("Format").select_option(result)
    with page.expect_download() as waiting:
        page.get_by_role("button", name="Download").click()
    waiting.value.save_as(path := folder / waiting.value.suggested_filename)
    return path


def test_a_song_in_another_key(page, tmp_path, judge):
    example(page, "lead sheet")
    expect(page.locator("#facts")).to_contain_text("F major")
    page.get_by_label("To a key").fill("E flat")
    drawn(page)
    saved = download(page, "musicxml", tmp_path)
    assert saved.name == "lead-sheet-E-flat.musicxml"
    assert (fifths(load(saved)), pitches(load(saved))[:2]) == ([-3], ["G4", "Bb4"])
    assert not judge.compare(judge.load(CORPUS / "lead-sheet.musicxml"), judge.load(saved), -1, -2)
    expect(page.locator("#commands")).to_have_text(
        f"ooloi-music21 transpose lead-sheet.musicxml --to-key 'E flat' -o {saved.name}"
    )


def test_a_song_for_a_lower_voice_as_pdf(page, tmp_path):
    example(page, "lead sheet")
    page.get_by_label("To a key").fill("G")
    page.get_by_label("For a voice").fill("alto")
    expect(page.get_by_label("To a key")).to_have_value("")
    expect(page.locator("#after .messages")).to_contain_text("to C major")
    saved = download(page, "pdf", tmp_path)
    assert saved.read_bytes().startswith(b"%PDF")
    if shutil.which("pdftotext"):
        assert "C/E" in subprocess.check_output(["pdftotext", saved, "-"], text=True)


def test_a_chart_for_tuba_with_its_warning_at_the_bars(page, tmp_path):
    example(page, "lead sheet")
    page.get_by_label("Instrument for Voice").fill("Tuba")
    expect(page.locator("#after .messages")).to_contain_text("With Octave -2")
    drawn(page)
    page.get_by_role("button", name="Show the bar").click()
    expect(page.locator(".flag:focus span")).to_be_visible()
    page.get_by_label("Octave", exact=True).select_option("auto")
    expect(page.locator("#after .messages")).to_contain_text("down 2 octaves")
    drawn(page)
    expect(page.locator(".flag")).to_have_count(0)
    assert pitches(load(download(page, "musicxml", tmp_path)))[0] == "A2"


def test_parts_with_cues(page, tmp_path):
    opening = attributes(
        "<divisions>1</divisions>", tag("time", tag("beats", 2) + tag("beat-type", 4))
    )
    rest = tag("note", '<rest measure="yes"/><duration>2</duration>')
    flute = part("Flute", [opening, "C5 E5"], *["C5 E5"] * 13)
    horn = part("Horn in F", [opening, rest], *[rest] * 12, "C4 C4")
    give(page, "duet.xml", score_xml(flute, horn))
    page.get_by_label("Format").select_option("parts-musicxml")
    page.get_by_label("Add cues").check()
    zipfile.ZipFile(download(page, "parts-musicxml", tmp_path)).extractall(tmp_path)
    horn = load(tmp_path / "02-Horn-in-F.musicxml")
    assert horn.root.xpath("//note[not(cue)]/pitch/step/text()") == ["G", "G"]
    assert set(horn.root.xpath("//note[cue]/pitch/step/text()")) == {"G", "B"}
    names = zipfile.ZipFile(download(page, "parts-pdf", tmp_path)).namelist()
    assert names == ["01-Flute.pdf", "02-Horn-in-F.pdf"]


def slow_flute(page):
    example(page, "quarter tones")
    for name in ("Viola", "Violoncello"):
        page.get_by_role("checkbox", name=name).uncheck()
    page.get_by_label("Tempo").fill("50")


def test_midi_at_a_chosen_tempo_with_chosen_parts_and_its_cents(page, tmp_path):
    example(page, "quarter tones")
    whole = mido.MidiFile(download(page, "midi", tmp_path))
    slow_flute(page)
    slow = mido.MidiFile(download(page, "midi", tmp_path))
    assert [track.name for track in slow.tracks[1:]] == ["Flute"]
    assert slow.length == pytest.approx(2 * whole.length, rel=0.02)
    assert 2048 in {
        abs(each.pitch) for each in slow if each.type == "pitchwheel"
    }  # 50 of 200 cents


@pytest.mark.skipif(not has_audio(), reason="needs FluidSynth and a sound font")
def test_listening(page, tmp_path):
    slow_flute(page)
    seconds = mido.MidiFile(download(page, "midi", tmp_path)).length
    page.get_by_role("button", name="Play").click()
    page.wait_for_function("() => document.querySelector('audio').duration > 0")
    assert seconds <= page.evaluate("document.querySelector('audio').duration") < seconds + 4
    with wave.open(str(download(page, "wav", tmp_path))) as sound:
        assert any(sound.readframes(44_100))
    page.get_by_label("Tempo").fill("100")
    expect(page.locator("audio")).to_be_hidden()  # it would no longer be what the controls say


def test_without_audio_the_page_says_how_to_get_it(page):
    setup = {"examples": ["lead-sheet.musicxml"], "instruments": {}, "most_megabytes": 50}
    page.route("**/setup?", lambda route: route.fulfill(json=setup | {"no_audio": "Install it."}))
    page.reload()
    example(page, "lead sheet")
    expect(page.locator("#listen-status")).to_have_text("Install it.")
    expect(page.get_by_role("button", name="Play")).to_be_disabled()


def test_a_late_answer_does_not_replace_a_newer_one(page):
    example(page, "lead sheet")
    held = []
    page.route(re.compile("pages.*to_key=D"), lambda route: held.append(route))
    with page.expect_request(re.compile("pages.*to_key=D")):
        page.get_by_label("To a key").fill("D")
    page.get_by_label("For a voice").fill("alto")
    drawn(page)
    held[0].fulfill(body=json.dumps({"kind": "error", "error": "late"}) + "\n")
    page.evaluate("fetch('setup')")  # one more round trip, for the late answer to arrive in
    expect(page.locator("#after .messages")).to_contain_text("to C major")
    expect(page.locator("#after .error")).to_have_text("")


def test_a_long_score_shows_its_first_page_first_and_can_be_cancelled(page):
    bars = [[attributes("<divisions>1</divisions>"), "C5 D5 E5 F5"], *["C5 D5 E5 F5"] * 1500]
    give(page, "long.xml", score_xml(*[part("Flute", *bars)] * 4))
    expect(page.locator("#before img").first).to_be_visible()
    expect(page.locator("#before progress")).to_be_visible()
    page.locator("#before").get_by_role("button", name="Cancel").click()
    expect(page.locator("#before .state")).to_contain_text("Stopped after")
    example(page, "lead sheet")


def test_a_bad_file_shows_its_message_and_the_open_score_stays(page):
    example(page, "lead sheet")
    give(page, "scan.pdf", "%PDF-1.4")
    expect(page.locator("#open-error")).to_contain_text("scan.pdf: this is a PDF")
    page.get_by_label("By an interval").fill("up a tone")
    drawn(page)


def test_names_stay_text(page):
    markup = "<img src=x onerror=alert(1)>"
    title = tag("movement-title", markup.replace("<", "&lt;"))
    give(page, f"{markup}.xml", score_xml(part(markup, "C4"), header=title))
    drawn(page, "before")
    page.get_by_label("Pitch").select_option("written")
    expect(page.locator("#after .messages")).to_contain_text(markup)
    expect(page.locator("#title")).to_have_text(markup)
    expect(page.locator("img[src=x]")).to_have_count(0)


def test_a_dropped_file(page):
    dropped = page.evaluate_handle(
        """(text) => { const files = new DataTransfer();
                       files.items.add(new File([text], "reel.abc")); return files; }""",
        "X:1\nT:A Reel\nK:D\nDFAd|",
    )
    page.dispatch_event("body", "drop", {"dataTransfer": dropped})
    expect(page.locator("#title")).to_have_text("A Reel")


def test_by_keyboard_alone(page, tmp_path):
    def tab_to(name):
        for _ in range(30):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.id") == name:
                return
        pytest.fail(f"Tab never reaches {name}")

    expect(page.get_by_role("button", name="lead sheet")).to_be_visible()
    while page.evaluate("document.activeElement.textContent") != "lead sheet":
        page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    drawn(page, "before")
    tab_to("by")
    page.keyboard.type("down a fourth\n")
    tab_to("result")
    page.keyboard.press("ArrowDown")
    tab_to("download")
    with page.expect_download() as waiting:
        page.keyboard.press("Enter")
    assert pitches(load(waiting.value.path()))[0] == "E4"


def test_every_control_has_a_label_and_a_narrow_window_needs_no_side_scrolling(page):
    page.set_viewport_size({"width": 340, "height": 700})
    example(page, "wind quintet")
    page.get_by_label("Pitch").select_option("written")
    drawn(page)
    unlabelled = "[...document.querySelectorAll('input, select')].filter((e) => !e.labels.length)"
    assert page.evaluate(f"{unlabelled}.length") == 0
    assert page.evaluate("document.documentElement.scrollWidth") <= 340


def test_the_summary_follows_the_chosen_tune_and_the_pitch_follows_an_instrument(page):
    give(page, "book.abc", "X:1\nT:One\nM:2/4\nK:D\nDFAd|\n\nX:2\nT:Two\nM:3/8\nK:Edor\nEGB|E3|")
    page.get_by_label("Movement or tune").select_option("2")
    expect(page.locator("#facts")).to_contain_text("E dorian · 3/8 · 2 bars")
    page.get_by_label("Instrument for Part 1").fill("Viola")
    expect(page.locator("#pitch option:checked")).to_have_text("Written, in all parts")
