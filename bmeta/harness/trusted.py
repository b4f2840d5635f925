"""The code that a `proved` depends on, as paths under the package."""

from pathlib import Path

import bmeta.kernel

ROOT = Path(bmeta.kernel.__file__).parents[1]
_TRUSTED = """
    kernel/*.py
    notation/lexer.py notation/parser.py notation/priorities.py notation/operators.py
    notation/syntax.py notation/inference.py notation/unification.py
    notation/constructs.py notation/unfolding.py notation/building.py
    oracles/definedness.py oracles/definitions.py oracles/substitution.py
    oracles/evaluation/evaluator.py oracles/evaluation/values.py oracles/evaluation/ranges.py
    oracles/evaluation/turning_points.py oracles/evaluation/meanings/*.py
    oracles/smt/instances.py oracles/smt/lemmas.py oracles/smt/listing.py oracles/smt/proof.py
    oracles/smt/script.py oracles/smt/translation.py oracles/smt/solver.py
    decide/engine.py decide/enumeration.py decide/relevance.py decide/terms.py
    decide/provers/interface.py decide/provers/smt.py decide/provers/unfolded.py
    decide/schemas/cases.py decide/schemas/coincidences.py decide/unfolding/*.py
    decide/skolemisation.py decide/provers/tactics/*.py
    checker/atelier/context.py checker/atelier/constants/definitions.py
    checker/atelier/constants/knowledge.py checker/atelier/constants/discharging.py
    checker/withholding.py atelier/project/visibility.py atelier/project/surroundings.py
    atelier/project/passages.py atelier/project/meanings.py atelier/project/obligations.py
    checker/audit/typed.py checker/audit/sequents.py checker/audit/deciding.py
    checker/audit/questions.py
    atelier/rules.py atelier/spelling.py checker/atelier/proof/*.py
"""


def trusted_files() -> list[str]:
    found = (path for pattern in _TRUSTED.split() for path in sorted(ROOT.glob(pattern)))
    return [path.relative_to(ROOT).as_posix() for path in found if path.name != "__init__.py"]
