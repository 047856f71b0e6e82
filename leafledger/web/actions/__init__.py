"""The forms of named actions, such as moving a read date, and the steps that all of them share."""
