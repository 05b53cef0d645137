"""A study's verdicts."""

from weldstress.results.study import StudyResult


def verdict_counts(study: StudyResult) -> list[str]:
    """A line, if the cases have a check. A case that is "ok" has only run."""
    if "verdict" not in study.text_columns:
        return []
    counts = study.table().drop_duplicates("case")["verdict"].value_counts()
    words = (f"{counts.get(name, 0):,} {name}" for name in ("pass", "fail", "incomplete"))
    return [f"Verdicts: {', '.join(words)}."]
