shadelab_module(effect USES core)
