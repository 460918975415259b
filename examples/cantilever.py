"""A 3 m cantilever with 10 kN across its tip. Units are kN and m."""

import femcore

model = femcore.Model("cantilever")
model.add_material("concrete", E="30 GPa", nu=0.2)
model.add_section("column", shape="rectangle", b="30 cm", h="50 cm")
model.add_node("base", 0, 0, 0)
model.add_node("tip", 0, 0, 3)
model.add_member("column", "base", "tip", section="column", material="concrete")
model.add_support("base", "fixed")
model.add_load("wind", node="tip", fx=10)
model.add_analysis("wind", "static", load="wind")

result = femcore.run(model)["wind"]
print(f"The tip moves {1000 * result.displacement('tip')[0]:.3f} mm.")
