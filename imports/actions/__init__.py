"""What staff do to the record in one step, such as moving a read date.

An action reads a snapshot and gives the edits that it comes to. `plans` previews and saves them.
Accounts go by any of their numbers, and days and figures are canonical text.
"""
