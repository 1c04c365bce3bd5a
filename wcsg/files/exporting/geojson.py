"""A plan as GeoJSON (RFC 7946)."""

from wcsg.files.exporting.features import features_of
from wcsg.files.records import to_json
from wcsg.plans.plan import FieldPlan


def geojson(plan: FieldPlan) -> bytes:
    features = [
        {
            "type": "Feature",
            "geometry": feature.shape.__geo_interface__,
            "properties": {"kind": feature.kind, **feature.properties},
        }
        for feature in features_of(plan)
    ]
    return to_json({"type": "FeatureCollection", "features": features})
