"""Neighbours that a table names."""

from collections.abc import Callable, Hashable
from functools import cache

from skcli.engine.neighborhoods.unlabeled import Unlabeled
from skcli.errors import counted, first_few, quoted, warn
from skcli.files.attachment import Attachment
from skcli.files.source import Source
from skcli.readers.hit_table import IdIndex, Row, is_heading, read_hits
from skcli.records.dataset import Dataset
from skcli.records.sequences import Sequences


def listed_neighbors(
    table: Attachment, dataset: Dataset[Sequences], unlabeled: Unlabeled, regions: bool
) -> list[dict[int, list[Row]]]:
    """Each record's neighbours by their places in the unlabelled set, with their regions' rows."""
    unlabeled_ids, fingerprints = unlabeled.directory()
    records, candidates = IdIndex(dataset.ids), IdIndex(unlabeled_ids)
    neighbors: list[dict[int, list[Row]]] = [{} for _ in dataset.ids]
    strangers: dict[str, None] = {}
    missing: dict[str, int] = {}
    any_record = False
    with Source(table) as source:

        def finder(
            index: IdIndex, content: Callable[[int], Hashable], where: str
        ) -> Callable[[str], list[int]]:
            @cache
            def find(name: str) -> list[int]:
                found = index.find(name)
                if len(found) > 1 and len(set(map(content, found))) > 1:
                    raise source.error(
                        f"the id {quoted(name)} is ambiguous: {where} has {len(found):,} "
                        "records with it. Give each record an id of its own."
                    )
                return found

            return find

        find_records = finder(records, lambda i: dataset.data[i].tobytes(), "the input")
        find_neighbor = finder(candidates, fingerprints.__getitem__, unlabeled.name)
        for row in read_hits(source, regions):
            line, record_id, neighbor_id, region = row
            owners = find_records(record_id)
            if not owners:
                if not is_heading(record_id):
                    strangers[record_id] = None
                continue
            any_record = True
            if found := find_neighbor(neighbor_id):
                for owner in owners:
                    neighbors[owner].setdefault(found[0], []).extend([row] if region else ())
            elif records.find(neighbor_id) != owners:
                missing.setdefault(neighbor_id, line)

        if strangers and not any_record:
            raise source.error(
                f"no id in its first column ({first_few(list(strangers), 3)}) is that of a record "
                f"({first_few(dataset.ids, 3)}). The records must be the queries of the search."
            )
        if missing:
            raise source.error(
                f"{unlabeled.name} lacks {counted(len(missing), 'neighbour')} named in the second "
                f"column: {first_few(list(missing))}. --unlabeled must be the file that was "
                "searched.",
                min(missing.values()),
            )
    if strangers:
        warn(
            f"{table.name}: left out the rows of {counted(len(strangers), 'id')} that no record "
            f"has: {first_few(list(strangers))}."
        )
    return [dict(sorted(chosen.items())) for chosen in neighbors]
