"""Result documents for the tests of reports, comparisons and the HTML pages."""

import json

# Markup, a formula, terminal escapes, a right-to-left override and what XML forbids.
HOSTILE = (
    '=1+1</script><img src=x onerror="document.title=1"><!--]]>&amp;\','
    "\x1b[31m\x07\x9b\r\n\u202e\ufffe\uffff\U0001f600"
)


def row(text, columns=16):
    return text.ljust(columns).encode("latin-1").hex(" ").upper()


def case(name, verdict="pass", opcodes=("58",), section="5.4", **more):
    cites = [{"model": "VK162-12", "section": section}]
    return {"id": name, "opcodes": list(opcodes), "verdict": verdict, "cites": cites, **more}


def unit(label, *results, model="VK162-12", **more):
    verdict = "fail" if any(result["verdict"] == "fail" for result in results) else "pass"
    facts = {"unit": label, "target": f"port-{label}", "model": model, "verdict": verdict}
    return {**facts, "results": list(results), **more}


def save(path, *units, **more):
    path.write_text(json.dumps({"format": 1, "units": list(units), **more}))
    return path


def misplaced_text():
    """Text that landed one column late."""
    sent = "FE 47 03 02 48 69"
    return case(
        "cursor/second-row",
        "fail",
        ["47"],
        "5.8",
        title="Text lands at the column and row given",
        reason="the screen differs",
        transcript=[
            {"t": 0.0, "from": "host", "role": "setup", "bytes": "FE 58"},
            {"t": 0.001, "from": "host", "role": "step", "bytes": sent},
        ],
        failure={
            "step": 1,
            "what": "screen",
            "sent": sent,
            "expected_screen": [row(""), row("  Hi")],
            "state": {"screen": [row(""), row("   Hi")]},
        },
    )


def wrong_reply():
    failure = {"step": 1, "what": "reply", "sent": "FE 37", "expected": "0E", "received": "0E 0E"}
    return case("identity/type", "fail", ["37"], "12.3", reason="too long", failure=failure)


def mixed_unit(label="A1", **more):
    """One of every verdict that a unit can have beside a failure."""
    return unit(
        label,
        case("text/clear"),
        case("text/wrap", "unverified", ["43"], unseen=["screen"]),
        case("outputs/on", "skip", ["57"], reason="switches outputs; add --allow outputs"),
        case("bars/long", "known-failure", ["7C"], known="no bars yet"),
        misplaced_text(),
        wrong_reply(),
        **more,
    )


def save_hostile(path):
    """Every string that a report shows is hostile."""
    text = HOSTILE
    cites = [{"model": text, "section": text}]
    strings = dict.fromkeys(["title", "reason", "known"], text)
    lists = dict.fromkeys(["opcodes", "hazards", "unseen", "observed_by", "findings"], [text])
    wire = [dict.fromkeys(["from", "role", "bytes", "note"], text)]
    failure = dict.fromkeys(["what", "sent", "expected", "received"], text)
    failure["expected_screen"] = [row("<b>\x1b"), text]
    failure["state"] = {"screen": [row("\x9b</b>"), text]}
    results = [
        {
            **strings,
            **lists,
            "id": text + verdict,
            "verdict": verdict,
            "cites": cites,
            "readings": {text: text},
            "answers": [{"question": text, "answer": text}],
            "transcript": wire,
            "failure": failure,
        }
        for verdict in ["fail", "error", "known-failure", "unverified", "skip", "pass"]
    ]
    facts = dict.fromkeys(["target", "reason", "link", "module_type"], text)
    facts.update(notes=[text], fixed=[text], regressions=[{"id": text, "was": "pass"}])
    units = [
        unit(text, *results, model=text, firmware=text + end, readings={text: text + end}, **facts)
        for end in "ab"
    ]
    run = dict.fromkeys(["station", "started", "version", "vectors_sha256"], text)
    return save(path, *units, findings=[{"id": text, "summary": text, "cites": cites}], **run)
