"""Print what came of running claims, for the commands paper, verify and sweep."""

from argparse import Namespace
from typing import NamedTuple

from exactcake.cli.output import emit
from exactcake.io.instance_json import instance_to_json
from exactcake.io.json_fields import FORMAT, Json
from exactcake.io.result_fields import tolerance_to_json
from exactcake.io.verdict_json import verdict_to_json
from exactcake.results.findings import CAVEAT, NO_PASS, Finding, Findings


def report_findings(args: Namespace, findings: Findings) -> int:
    """Print the findings. Return the exit status: 1 if a claim failed, 3 if none was tested."""
    emit(args, findings, lambda: _findings_to_json(findings))
    if findings.is_vacuous:
        return 3
    return 0 if findings else 1


def _findings_to_json(findings: Findings) -> Json:
    note = NO_PASS if findings.is_vacuous else CAVEAT
    data: Json = {"format": FORMAT, "kind": "findings", "note": note}
    if findings.stopped:
        data["stopped"] = findings.stopped
    data["results"] = list(map(_finding_to_json, findings))
    if findings.examples:
        data["examples"] = list(map(_figure_to_json, findings.examples))
    if findings.table_1:
        data["table_1"] = list(map(_figure_to_json, findings.table_1))
    if findings.further:
        data["further"] = list(map(_finding_to_json, findings.further))
    if findings.proofs:
        data["proofs"] = [{"id": id, **verdict_to_json(found)} for id, found in findings.proofs]
    return data | tolerance_to_json(findings.tolerance)


def _figure_to_json(figure: NamedTuple) -> Json:
    return {name: str(entry) for name, entry in figure._asdict().items()}


def _finding_to_json(finding: Finding) -> Json:
    fields = {key: value for key, value in vars(finding).items() if value is not None}
    if finding.counterexample:
        fields["counterexample"] = instance_to_json(finding.counterexample)
    return fields
