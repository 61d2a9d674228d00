"""From local transformations over a number field to one small global one."""
