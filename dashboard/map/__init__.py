"""The map: `layers` packs what to draw, and `view.show_map` draws it and reports clicks."""
