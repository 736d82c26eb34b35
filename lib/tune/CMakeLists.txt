shadelab_module(tune USES core scene technique render measure)
