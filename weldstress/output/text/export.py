"""What was written for another solver."""

from weldstress.output.text.cells import Shown
from weldstress.results.export import Export


def export_line(written: Export) -> str:
    model = written.model
    elements = f"{model['elements']:,} {model['element']} elements"
    return f"{written.file}: {model['nodes']:,} nodes, {elements}"


def toe_options(written: Export) -> list[str]:
    toes = (f"  {toe.site}: {' '.join(toe.options)}" for toe in written.toes)
    return [f"Options for weldstress extract --units {written.units}:", *toes]


def export_shown(written: Export) -> Shown:
    return [export_line(written), *toe_options(written)]
