"""Print what came of running claims."""

from argparse import Namespace

from exactcake.cli.output import emit
from exactcake.io.instance_json import instance_to_json
from exactcake.io.json_fields import FORMAT, Json
from exactcake.io.result_fields import tolerance_to_json
from exactcake.results.findings import CAVEAT, Finding, Findings


def report(args: Namespace, findings: Findings) -> int:
    """Print the findings, and return the exit status."""

    def as_json() -> Json:
        data = {"format": FORMAT, "note": CAVEAT, "results": list(map(_finding, findings))}
        for key, figures in (("examples", findings.examples), ("table_1", findings.table_1)):
            if figures:
                data[key] = [dict(zip(figure._fields, map(str, figure))) for figure in figures]
        if findings.further:
            data["further"] = list(map(_finding, findings.further))
        return data | tolerance_to_json(findings.tolerance)

    emit(args, findings, as_json)
    return 0 if findings else 1


def _finding(finding: Finding) -> Json:
    fields = {key: value for key, value in vars(finding).items() if value is not None}
    if finding.counterexample:
        fields["counterexample"] = instance_to_json(finding.counterexample)
    return fields
