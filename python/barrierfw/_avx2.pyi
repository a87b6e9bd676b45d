from barrierfw._generic import *  # noqa: F403
