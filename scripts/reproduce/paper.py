"""One paper: its experiments, then its sections."""

import functools
import sys
from pathlib import Path

import yaml

from scripts.reproduce import index_costs, mismatch_times, multiclass, scores, subsequence_times
from scripts.reproduce.section import NotRun, Section
from skcli.errors import SkcliError
from skcli.experiment.config import read_config
from skcli.experiment.job_state import FileHashes
from skcli.experiment.results import Result, collect
from skcli.experiment.runner import Runner
from skcli.files.output import text_output

KINDS = {
    make.__name__: make
    for make in (
        scores.score_table,
        scores.estimator_errors,
        scores.tasks_above_threshold,
        scores.main_class_errors,
        multiclass.multiclass_schemes,
        mismatch_times.sampled_against_exact,
        mismatch_times.trie_by_alphabet,
        mismatch_times.trie_on_real_data,
        subsequence_times.subsequence_methods,
        subsequence_times.subsequence_on_real_data,
        index_costs.path_index,
    )
}


class Paper:
    """`folder` holds paper.yaml and the configs of `skcli run` that it names."""

    def __init__(self, folder: Path, data: Path, output: Path) -> None:
        self.folder, self.output = folder, output
        self.spec = yaml.safe_load((folder / "paper.yaml").read_text(encoding="utf-8"))
        self.data = folder / self.spec["data_folder"] if "data_folder" in self.spec else data

        @functools.cache
        def results(experiment: str) -> list[Result]:
            return collect(read_config(self._config(experiment)), FileHashes())

        self.sections = {
            name: Section(name, spec, self.data, output, results)
            for name, spec in self.spec["sections"].items()
        }

    def _config(self, experiment: str) -> str:
        return str(self.folder / f"{experiment}.yaml")

    def run_experiments(self) -> bool:
        """Whether every job succeeded."""
        self.output.mkdir(parents=True, exist_ok=True)
        succeeded = []
        for config in map(self._config, self.spec["experiments"]):
            runner = Runner(read_config(config), f"skcli run {config}")
            try:
                runner.prepare()
            except SkcliError as error:  # Such as a missing MMseqs2. The other experiments go on.
                print(f"error: {config}: {error}", file=sys.stderr)
                succeeded.append(False)
                continue
            succeeded += map(runner.run, runner.experiment.cells)
            runner.report()
        return all(succeeded)

    def write_section(self, name: str) -> None:
        section = self.sections[name]
        print(f"{self.folder.name}: {section.spec['title']}", file=sys.stderr, flush=True)
        self.output.mkdir(parents=True, exist_ok=True)
        try:
            body = KINDS[section.spec["kind"]](section)
        except NotRun as missing:
            body = f"Not run: {missing}."
        blocks = f"### {section.spec['title']}", section.spec["note"].strip(), body
        with text_output(self.output / f"{name}.md") as stream:
            stream.write("\n\n".join(blocks) + "\n")

    def write_report(self) -> Path:
        """The sections that are written so far, as one page."""
        parts = [self.output / f"{name}.md" for name in self.sections]
        with text_output(self.output / "report.md") as stream:
            stream.write(f"# {self.spec['title']}\n")
            stream.writelines(f"\n{part.read_text('utf-8')}" for part in parts if part.exists())
        return self.output / "report.md"
