"""Small files to start from, one for each usual kind of table."""

TEMPLATES = {
    "sites.csv": (
        "id,latitude,longitude,cost,required,forbidden\n"
        "gateway,48.20820,16.37380,0,yes,no\n"
        "post-001,48.20855,16.37410,1,no,no\n"
        "post-002,48.20890,16.37455,1,no,no\n"
        "post-003,48.20835,16.37470,1.5,no,no\n"
        "post-004,48.20870,16.37340,1,no,yes\n"
    ),
    "targets.csv": (
        "name,latitude,longitude,weight\n"
        "playground,48.20895,16.37460,10\n"
        "crossing,48.20830,16.37480,6\n"
        "bench,48.20860,16.37400,1\n"
    ),
    "devices.csv": (
        "name,price (EUR),sensing_range,transmission_range,uplink\n"
        "camera,300,40,80,no\n"
        "relay,40,0,150,no\n"
        "gateway,900,0,150,yes\n"
    ),
    "plain-sites.csv": "id,x,y\nA,0.5,0.5\nB,1.5,0.5\nC,2.5,1.5\nD,3.5,2.5\n",
    "cells.csv": "row,col,weight\n0,0,9\n1,2,7\n2,3,5\n",
    "matrix.csv": "0,0,0,5\n0,0,7,0\n9,0,0,0\n",
}
