"""The chain of stages. To add one, write its module in `tasks/` and give it a line here."""

from velotie.flows.stage import Stage

# fmt: off
STAGES = (
    Stage("ingest", keys="sources"),
    Stage("vsp", needs="ingest", on_request=True),
    Stage("qc", needs="ingest", fitted=True),
    Stage("faust", needs="ingest qc", uses="vsp", fitted=True),
    Stage("regression", needs="ingest qc", fitted=True),
    Stage("learning", needs="ingest qc", fitted=True),
    Stage("thin_beds", needs="ingest qc", on_request=True),
    Stage("sonic", needs="ingest qc", uses="vsp faust regression learning", fitted=True,
          gather_reads="", models="faust regression learning"),
    Stage("shear", needs="ingest qc sonic", fitted=True),
    Stage("tie", needs="ingest sonic", uses="vsp qc faust regression shear", fitted=True,
          keys="seismic trace gather"),
    Stage("geomechanics", needs="ingest sonic shear"),
    Stage("anisotropy", needs="ingest vsp", uses="sonic shear"),
    Stage("report", needs="ingest", publishes=True, keys="all_settings",
          uses="vsp qc faust regression learning thin_beds sonic shear tie geomechanics "
               "anisotropy"),
)
# fmt: on
