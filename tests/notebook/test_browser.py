"""JupyterLab as a student meets it: started by the script, behind its token, with a slider that works."""

import os
import re
import shutil
import socket
import urllib.error
import urllib.request

import psutil
import pytest
from support import wait_until

from mmo_core.files import ROOT

pytestmark = pytest.mark.browser

OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]


@pytest.fixture
def lab(tmp_path):
    """The address and token of a JupyterLab on loopback, which serves a copy of the notebooks."""
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    notebooks, log = shutil.copytree(ROOT / "notebooks", tmp_path / "served" / "notebooks"), tmp_path / "log"
    options = ["--no-browser", "--ip=127.0.0.1", f"--port={port}", f"--ServerApp.root_dir={notebooks.parent}"]
    options += ["--LabApp.news_url=", "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    options += ["--LabApp.extension_manager=readonly", *["--allow-root"] * (os.geteuid() == 0)]
    private = {f"JUPYTER_{name}_DIR": str(tmp_path / name) for name in ("CONFIG", "DATA", "RUNTIME")}
    with log.open("w") as output:
        server = psutil.Popen([ROOT / "reproduce.sh", "--lab", *options], stderr=output, env=os.environ | private)
    try:
        wait_until(lambda: re.search(r"token=\w{20,}\s", log.read_text()) or server.poll() is not None, 600)
        assert server.poll() is None, log.read_text()
        yield f"http://127.0.0.1:{port}", re.search(r"token=(\w{20,})", log.read_text())[1]
    finally:
        for process in [*server.children(recursive=True), server] if server.poll() is None else []:
            process.kill()


def test_a_slider_changes_the_figure(lab):
    from playwright.sync_api import expect, sync_playwright

    address, token = lab
    with pytest.raises(urllib.error.HTTPError, match="403"):
        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(f"{address}/api/contents")
    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium")
    assert chromium, "install Chromium (Debian: apt-get install chromium), or set CHROMIUM to its path"
    with sync_playwright() as playwright:
        # A window tall enough for the whole notebook, since JupyterLab draws only the cells in view.
        browser = playwright.chromium.launch(executable_path=chromium, args=OFFLINE)
        page = browser.new_page(viewport={"width": 1300, "height": 9000})
        page.set_default_timeout(60_000)
        page.goto(f"{address}/lab/tree/notebooks/02_mmoea_cas.ipynb?token={token}")
        page.get_by_text("| Idle").wait_for()
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator(".lm-Menu-item[data-command='runmenu:run-all']").click()
        image = page.locator("img.widget-image")
        page.get_by_text("| Busy").wait_for()
        page.get_by_text("| Idle").wait_for()
        page.get_by_role("heading", name="Try it").first.scroll_into_view_if_needed()
        before, source = image.screenshot(), image.get_attribute("src")
        page.locator(".noUi-handle").first.press("End")
        expect(page.locator(".widget-readout").first).to_have_text("0.8")
        expect(image).not_to_have_attribute("src", source, timeout=60_000)
        assert image.screenshot() != before
        assert page.locator(".jp-OutputArea-output[data-mime-type='application/vnd.jupyter.stderr']").count() == 0
