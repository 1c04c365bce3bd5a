"""The Field page's third tab: the table of devices."""

from collections.abc import Sequence
from typing import Any

import pandas as pd
import streamlit as st

from wcsg.fields import editing
from wcsg.importing.draft import Upload
from wcsg.importing.layers.devices import DeviceLayer, device_from
from wcsg.importing.parsing.decoding import File
from wcsg.model import limits
from wcsg.model.devices import OWN_SETTINGS, UPLINK, Device
from wcsg.model.errors import InputError
from wcsg.model.instance import Instance
from wcsg.model.radios import RADIOS
from wcsg.model.settings import FIELD_SETTINGS
from wcsg.ui.parts.widgets import message
from wcsg.ui.session.state import session

_ERROR = "devices error"


def show() -> None:
    state = session()
    instance = state.scenario.whole
    if not isinstance(instance, Instance):
        st.caption("A graph has no devices. Its nodes may have an `uplink`, or share a `one_of`.")
        return
    st.caption(
        "A site holds one device, and the plan picks which. A sensing range of 0 makes a relay, "
        "and an uplink a gateway. A blank is as on the Plan page. Limit a site to some devices "
        "under 'Edit the field'."
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        usual = editing.usual_devices(instance)
        st.button(
            "Start from sensor, relay and gateway",
            on_click=_set_devices,
            args=[usual],
            help="The prices are made up.",
        )
        with st.popover("From a file", icon=":material/upload:"):
            st.file_uploader(
                "A table or JSON of devices", key="device table", on_change=_read_upload
            )
        st.button("Remove all", on_click=_set_devices, args=[()], disabled=not instance.devices)
        st.button("Undo", icon=":material/undo:", on_click=state.undo, disabled=not state.can_undo)
    if error := st.session_state.pop(_ERROR, None):
        message("error", error)
    version = state.scenario.base.digest
    with st.form(f"devices-{version}", border=False):
        table = st.data_editor(
            _frame(instance),
            key=f"device rows-{version}",
            num_rows="dynamic",
            hide_index=True,
            column_config=_columns(),
        )
        currency = st.text_input("Currency", instance.currency, max_chars=12, width=140)
        if st.form_submit_button("Apply the devices", type="primary"):
            try:
                _set_devices(devices_in(table), currency.strip())
            except InputError as error:
                st.session_state[_ERROR] = str(error)
            st.rerun()
    st.caption(f"Up to {limits.MAX_DEVICES} devices.")


def _frame(instance: Instance) -> pd.DataFrame:
    """Return the devices as a table, with the mast and the radio only where they can matter."""
    own = {name for device in instance.devices for name in device.settings}
    on_ground = instance.is_traced or instance.units == "m"
    names = [n for n in OWN_SETTINGS if on_ground or n in own or not FIELD_SETTINGS[n].group]
    kinds = {
        "name": "string",
        "price": float,
        **dict.fromkeys(names[:2], float),
        "uplink": "boolean",
    }
    kinds |= {name: "boolean" if FIELD_SETTINGS[name].is_switch else float for name in names[2:]}
    frame = pd.DataFrame(map(vars, instance.devices), columns=list(kinds)).astype(kinds)
    return frame.assign(radio=pd.Series(dtype="string")) if on_ground else frame


def _columns() -> dict[str, Any]:
    column = st.column_config
    return {
        **{name: column.Column(FIELD_SETTINGS[name].heading) for name in OWN_SETTINGS},
        "name": column.TextColumn("Name"),
        "price": column.NumberColumn("Price", min_value=0),
        "uplink": column.CheckboxColumn(UPLINK.title, help=UPLINK.help, default=False),
        "radio": column.SelectboxColumn(
            "Radio preset", help="Fills in the blanks.", options=list(RADIOS)
        ),
    }


def devices_in(table: pd.DataFrame) -> list[Device]:
    """Return the devices in the edited table, without its empty rows."""
    rows = table.dropna(subset=["name", "price"], how="all").astype(object)
    return [device_from(row) for row in rows.where(rows.notna(), None).to_dict("records")]


def _set_devices(devices: Sequence[Device], currency: str | None = None) -> None:
    instance = session().scenario.whole
    assert isinstance(instance, Instance)
    edited = editing.set_devices(
        instance, devices, instance.currency if currency is None else currency
    )
    if edited != instance:
        session().edit(edited)


def _read_upload() -> None:
    try:
        if upload := st.session_state["device table"]:
            table = Upload.of(File(upload.name, upload.getvalue()), "devices").source
            assert isinstance(table, DeviceLayer)
            _set_devices(table.devices, table.currency or None)
    except InputError as error:
        st.session_state[_ERROR] = str(error)
