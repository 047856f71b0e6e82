"""Letters that tell a customer about approved rebills. docs/letters.md says what they hold."""

from billing.handoff.letters.choosing import Wanted
from billing.handoff.letters.drafts import Draft, drafts_of
from billing.handoff.letters.issuing import PDF_TYPE, Issued, download, issue, preview

__all__ = ["PDF_TYPE", "Draft", "Issued", "Wanted", "download", "drafts_of", "issue", "preview"]
