"""Serves the Python package `scsu` on textpress's long-lived protocol."""

import json
import sys
from typing import Any

import scsu  # type: ignore[import-untyped]  # noqa: F401 (registers the codec)


def answer(request: dict[str, Any]) -> dict[str, Any]:
    if request["codec"] != "scsu" or request["options"]:
        return {"unsupported": True}
    data = bytes.fromhex(request["input"])
    try:
        if request["direction"] == "encode":
            return {"output": data.decode("utf-8").encode("scsu").hex()}
        return {"output": data.decode("scsu").encode("utf-8").hex()}
    except ValueError as error:
        return {"rejected": str(error)}
    except Exception as error:  # noqa: BLE001 (any other exception is the finding)
        return {"crashed": repr(error)}


for line in sys.stdin:
    request = json.loads(line)
    print(json.dumps({"id": request["id"], **answer(request)}), flush=True)
