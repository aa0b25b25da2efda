"""Explains a PyPSA network that will not solve, because one hour of a plant's availability is zero."""

import numpy as np
import pandas as pd
import pypsa

import l1qp

hours = pd.date_range("2030-01-01", periods=48, freq="h")
available = pd.Series(1.0, hours)
available.iloc[7] = 0

network = pypsa.Network()
network.set_snapshots(list(hours))
network.add("Carrier", "AC")
network.add("Bus", ["coast", "city"], carrier="AC")
network.add("Line", "link", bus0="coast", bus1="city", x=0.1, r=0.01, s_nom=40, carrier="AC")
network.add("Generator", "wind", bus="coast", p_nom=100)
network.add("Generator", "gas", bus="city", p_nom=70, p_max_pu=available, marginal_cost=50)
network.add("Load", "homes", bus="city", p_set=pd.Series(60 + 20 * np.sin(np.arange(48) / 4), hours))

model = network.optimize.create_model(include_objective_constant=False)
print(l1qp.linopy.explain(model))
