shadelab_module(hosts USES core effect scene io language)
