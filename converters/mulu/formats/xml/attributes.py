"""Attribute values, as all the markup readers take and quote them."""

import re


def count(text: str | None, default: int) -> int:
    digits = re.match(r"\s*([0-9]{1,7})", text) if text else None
    return int(digits[1]) if digits else default


def quoted_attribute(name: str, value: str) -> str:
    """Words speak for themselves. A bare 1 or true needs its name."""
    return f'{name}="{value}"' if value.isascii() else value
