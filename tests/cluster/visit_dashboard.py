"""`python visit_dashboard.py CHROMIUM URL TOKEN_FILE` signs in and prints what it saw, as JSON."""

import json
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

QUIET = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]


def visit(chromium, url, token_file):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        tab, requests = browser.new_page(), []
        tab.set_default_timeout(300_000)
        tab.on("request", lambda sent: requests.append(sent.url))
        without_token = tab.request.get(f"{url}/api/jobs/").status
        tab.goto(f"{url}/#/jobs")
        dialog = tab.get_by_role("dialog")
        dialog.locator("input").fill(Path(token_file).read_text())
        dialog.get_by_role("button", name="Submit").click()
        job = tab.get_by_role("row").filter(has_text="hcp tune").inner_text()
        browser.close()
    return {"without_token": without_token, "job": job, "requests": requests}


if __name__ == "__main__":
    print(json.dumps(visit(*sys.argv[1:])))
