"""Read instances and results from files, and write them.

`instances.load` reads an instance in four stages:

1. `files` reads the bytes, and `decoding` makes text of them.
2. `instance_json` reads JSON, and the package `tables` reads CSV, workbooks, calendars and frames.
   Both leave clock times and dates to the package `positions`.
3. Either one returns a `Draft`: the agents and their valuations, with whatever the file says of
   the setting. `draft` defines it, along with `Reading`, the options that the user gave.
4. `instances` applies the user's separation and shape, and makes the `Instance`.

Other input has a module each: `piecewise` for a sympy density, `pieces` for a file of somebody's
pieces, and `bundles` for pieces that are given in Python.

`saving` chooses the form in which something is written. `result_json` writes a result and reads it
back, by the keys that `result_kinds` lists for each kind and `result_fields` for all of them.
`proof_json` does the same for a proof. `schema` says what a key is, and `json_fields` parses strict
JSON. `verdict_json`, `account_json` and `traces` only write.
"""
