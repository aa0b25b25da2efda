\ A day's baking. The orders need more of the oven than it has.
Maximize
 profit: 2 bread + 5 cake
Subject To
 oven: bread + 3 cake <= 120
 flour: 2 bread + cake <= 200
 order_bread: bread >= 60
 order_cake: cake >= 25
End
