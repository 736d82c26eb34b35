shadelab_module(io USES core scene)
