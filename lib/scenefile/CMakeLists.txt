shadelab_module(scenefile USES core effect scene io hosts)
