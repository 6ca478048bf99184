"""JSON and JSON Lines."""

import json

from kcsr._readers.nested import from_nested
from kcsr._readers.table import Options, Table


def read_json(data: bytes, options: Options) -> Table:
    text, decoder = data.decode().rstrip(), json.JSONDecoder()
    documents, end = [], 0
    try:
        while end < len(text):
            while text[end].isspace():
                end += 1
            document, end = decoder.raw_decode(text, end)
            documents.append(document)
        if len({isinstance(document, dict | list) for document in documents}) > 1:
            raise ValueError(
                "its lines are not all JSON objects or lists; see that it is JSON Lines"
            )
        return from_nested(documents[0] if len(documents) == 1 else documents, options)
    except json.JSONDecodeError as error:
        raise ValueError(f"it is damaged, cut short or no JSON file ({error})") from error
    except RecursionError:
        raise ValueError("its JSON is nested too deeply") from None
