shadelab_module(tune USES core scene language technique render measure)
