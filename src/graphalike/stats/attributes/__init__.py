"""How node attributes mix across edges."""
