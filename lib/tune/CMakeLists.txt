shadelab_module(tune USES core effect scene language technique render measure rewrite)
