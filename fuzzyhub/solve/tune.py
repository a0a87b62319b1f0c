import os, types, collections

STAT = collections.Counter()
T = types.SimpleNamespace(
    first=2.0,
    up=5.0,
    down=1.0,
    memory=0.85,
    damping=0.1,
    keep_usage=1,
    kappa0=0.7,
    kappa=2.0,
    leak=0.0,
    maxleak=0.003,
    chunk=40,
    decay=0.98,
    patience0=6,
    patience=1,
    slow=0.15,
    worse=0.0,
    shrink=0.7,
    noisy=0.3,
    quantum=3e8,
    enum=1e6,
    retry=0,
    split=0.5,
    leafsplit=0.3,
    leafdepth=12,
    margin=0.1,
    pa=1,
    pb=1,
    pc=1,
    shakes=10,
    round=8,
)
for kv in os.environ.get("T", "").split():
    k, v = kv.split("=")
    setattr(T, k, float(v))
