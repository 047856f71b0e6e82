# ruff: noqa: F401

from audit.models.chain import (
    AppendOnly,
    Attachment,
    Block,
    Event,
    Head,
    KeptFile,
    LooseBlocks,
    Sealed,
    SharedLogin,
    Version,
)
from audit.models.inputs import FileLayout, Input, PolicySetting, Setting
from audit.models.log import LogHead, LogTile
from audit.models.users import Token, User
