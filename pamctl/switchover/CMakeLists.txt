gatehouse_component(gatehouse_switchover . gatehouse_os)
