"""The search box, a click on the chart, and the airfield's page that they lead to."""
