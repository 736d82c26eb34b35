shadelab_module(scene USES core effect)
